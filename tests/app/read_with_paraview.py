"""Prints as JSON what one of ParaView's readers finds in an XDMF file, at a time if given."""

import json
import os
import sys

from paraview import servermanager, simple


def leaves(data):
    iterator = data.NewIterator()
    while not iterator.IsDoneWithTraversal():
        yield iterator.GetCurrentMetaData().Get(data.NAME()), iterator.GetCurrentDataObject()
        iterator.GoToNextItem()


def values(array):
    return [array.GetValue(n) for n in range(array.GetNumberOfTuples())]


def describe(grid):
    arrays = [grid.GetPointData().GetArray(n)
              for n in range(grid.GetPointData().GetNumberOfArrays())]
    density = grid.GetPointData().GetArray("density") or grid.GetCellData().GetArray("density")
    return {
        "bounds": grid.GetBounds(),
        "cells": grid.GetNumberOfCells(),
        "points": [grid.GetPoint(n) for n in range(grid.GetNumberOfPoints())],
        "density": values(density),
        "arrays": {array.GetName(): values(array) for array in arrays},
    }


path = [os.path.abspath(sys.argv[2])]
if sys.argv[1] == "xdmf2":
    reader = simple.XDMFReader(FileNames=path)
else:
    reader = simple.Xdmf3ReaderT(FileName=path)
reader.UpdatePipeline(float(sys.argv[3]) if len(sys.argv) > 3 else None)
found = {name or ["bulk", "filament", "membrane"][n]: describe(grid)
         for n, (name, grid) in enumerate(leaves(servermanager.Fetch(reader)))}
steps = reader.GetProperty("TimestepValues").SMProperty
found["times"] = [steps.GetElement(n) for n in range(steps.GetNumberOfElements())]
print(json.dumps(found))
