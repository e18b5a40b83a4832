"""Prints the largest difference between the cytosols of two result files of the same shape.

That of each state counts too.
"""

import sys

import h5py

differences = []
with h5py.File(sys.argv[1]) as one, h5py.File(sys.argv[2]) as other:
    states = [group for group in one.get("states", {}).values()
              if group.attrs["compartment"] == "bulk"]
    for group in [one["bulk"], *states]:
        first, second = group["density"][:], other[group.name]["density"][:]
        assert first.shape == second.shape
        differences.append(abs(first - second).max())
print(max(differences))
