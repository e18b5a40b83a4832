# script-version: 2.0
"""A pipeline that appends each step's integrals of the three channels to integrals.jsonl."""

import json

from paraview import catalyst, servermanager, simple

options = catalyst.Options()
WEIGHTS = {"bulk": "2 * 3.141592653589793 * coordsX", "filament": "1"}
WEIGHTS["membrane"] = WEIGHTS["bulk"]
integrals = {}
for name, weight in WEIGHTS.items():
    source = simple.TrivialProducer(registrationName=name)
    amount = simple.Calculator(Input=source, ResultArrayName="amount",
                               Function="density * " + weight)
    integrals[name] = simple.IntegrateVariables(Input=amount)


def catalyst_execute(info):
    found = {"time": info.time}
    for name, integral in integrals.items():
        integral.UpdatePipeline(info.time)
        data = integral.GetClientSideObject().GetOutputDataObject(0)
        if data.GetNumberOfPoints() > 0:
            found[name] = data.GetPointData().GetArray("amount").GetValue(0)
            if name == "bulk":
                found["area"] = data.GetCellData().GetArray("Area").GetValue(0)
    if servermanager.vtkProcessModule.GetProcessModule().GetPartitionId() == 0:
        with open("integrals.jsonl", "a") as file:
            print(json.dumps(found), file=file)
