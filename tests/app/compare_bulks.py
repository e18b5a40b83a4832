"""Prints the largest difference between the cytosols of two result files of the same shape."""

import sys

import h5py

with h5py.File(sys.argv[1]) as one, h5py.File(sys.argv[2]) as other:
    first, second = one["bulk/density"][:], other["bulk/density"][:]
assert first.shape == second.shape
print(abs(first - second).max())
