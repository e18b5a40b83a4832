# script-version: 2.0
"""Draws the cell in 3D, as catalyst/frame_NNNN.png."""

from typing import Any

from paraview import catalyst, simple

from filapol_host import output_folder, remove_later_steps
from filapol_scene import CHANNELS, Scene

options = catalyst.Options()
sources = {name: simple.TrivialProducer(registrationName=name) for name in CHANNELS}
scene = Scene(sources)


def facts_about(name: str) -> Any:
    return sources[name].GetClientSideObject().GetOutputDataObject(0).GetFieldData()


def catalyst_execute(info: Any) -> None:
    if info.timestep == 0:
        remove_later_steps(r"frame_(\d+)\.png")
    cell = facts_about("bulk")
    scene.arrange(cell.GetArray("R").GetValue(0), cell.GetArray("L").GetValue(0),
                  {name: facts_about(name).GetArray("density_range").GetRange()
                   for name in CHANNELS},
                  cell.GetAbstractArray("caption").GetValue(0))
    scene.save(output_folder() / f"frame_{info.timestep:04}.png")
