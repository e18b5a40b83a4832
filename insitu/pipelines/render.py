# script-version: 2.0
"""Draws the cell in 3D, as catalyst/frame_NNNN.png."""

from typing import Any

from paraview import catalyst, simple

from filapol_host import channels, output_folder
from filapol_scene import Cell, Scene

options = catalyst.Options()
sources = {name: simple.TrivialProducer(registrationName=name) for name in channels()}
scene = Scene(sources)


def facts_about(name: str) -> Any:
    return sources[name].GetClientSideObject().GetOutputDataObject(0).GetFieldData()


def catalyst_execute(info: Any) -> None:
    cell = facts_about(channels()[0])
    scene.arrange(Cell(*(cell.GetArray(name).GetValue(0) for name in Cell._fields)),
                  {name: facts_about(name).GetArray("density_range").GetRange()
                   for name in sources},
                  cell.GetAbstractArray("caption").GetValue(0))
    scene.save(output_folder() / f"frame_{info.timestep:04}.png")
