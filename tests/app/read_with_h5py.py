"""Prints as JSON what h5py finds in a result file."""

import json
import sys

import h5py

with h5py.File(sys.argv[1], "r") as result:
    polarization = result["observables/polarization"]
    print(json.dumps({
        "format_version": int(result.attrs["format_version"]),
        "title": result.attrs["title"],
        "case": result["case"].asstr()[()],
        "polarization": {"value": polarization[()], **polarization.attrs},
        "z": result["mesh/z"][:].tolist(),
        "s": result["mesh/s"][:].tolist(),
        "shape": result["bulk/density"].shape,
        "unit": result["bulk/density"].attrs["unit"],
        **{name: result[name]["density"][:].ravel().tolist()
           for name in ("bulk", "filament", "membrane")},
    }))
