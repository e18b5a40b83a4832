"""Prints as JSON the densities that h5py finds below a group of a result file, by their path."""

import json
import sys

import h5py

with h5py.File(sys.argv[1], "r") as result:
    parent = result[sys.argv[2] if len(sys.argv) > 2 else "/"]
    paths = [name for name in ("bulk", "filament", "membrane") if name in parent]
    paths += ["states/" + name for name in parent["states"]]
    print(json.dumps({path: parent[path]["density"][:].ravel().tolist() for path in paths}))
