"""Shows a stored result as `--catalyst render` does.

    pvpython view.py RESULT          writes RESULT/view/frame_NNNN.png, and RESULT/view/cell.pvsm
    paraview RESULT/view/cell.pvsm   opens that in a window
"""

import json
import sys
from pathlib import Path
from typing import Any

from paraview import simple

from filapol_display import ensure_display
from filapol_scene import CHANNELS, Cell, Ranges, Scene


def density_range(source: Any, times: list[float]) -> tuple[float, float]:
    ends: list[float] = []
    for time in times:
        source.UpdatePipeline(time)
        ends += (source.PointData["density"] or source.CellData["density"]).GetRange()
    return min(ends), max(ends)


def outside(source: Any, radius: float) -> Any:
    clip = simple.Clip(Input=source, Invert=0)
    clip.ClipType.Origin = [radius, 0, 0]
    return clip


def describe(folder: Path) -> tuple[Cell, list[str]]:
    """The cell of a result, and the compartments that have states."""
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    sizes = summary["parameters"]
    is_rod = summary.get("shape") == "rod"
    is_bleach = summary["settings"].get("bleach") is not None
    cell = Cell(sizes.get("r", 0), sizes["R"], sizes["L"], 2 if is_rod else 1,
                not (is_rod and is_bleach), not summary.get("mirror", True))
    if "network" not in summary:
        return cell, list(CHANNELS)
    places = {state["in"] for state in summary["network"]["states"].values()}
    return cell, [name for name in CHANNELS if name in places]


def view(folder: Path) -> None:
    ensure_display()
    cell, names = describe(folder)
    reader = simple.XDMFReader(FileNames=[str(folder.resolve() / "result.xmf")])
    steps = reader.GetProperty("TimestepValues").SMProperty
    times = [steps.GetElement(n) for n in range(steps.GetNumberOfElements())]
    # A block that is alone may have no name to select it by.
    blocks = {name: simple.ExtractBlock(reader, Selectors=["//" + name]) if names[1:] else reader
              for name in names}
    sources = {name: simple.MergeBlocks(registrationName=name, MergePoints=0, Input=block)
               for name, block in blocks.items()}
    ranges: Ranges = {name: density_range(source if name == "filament"
                                          else outside(source, cell.R / 50), times or [0])
                      for name, source in sources.items()}

    scene = Scene(sources)
    simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    (folder / "view").mkdir(exist_ok=True)
    for number, time in enumerate(times or [0]):
        simple.GetAnimationScene().AnimationTime = time
        scene.arrange(cell, ranges, f"t = {time:.4g} s" if times else "steady state")
        scene.save(folder / "view" / f"frame_{number:04}.png")
    if times:
        scene.follow_time(reader)
    simple.SaveState(str(folder / "view" / "cell.pvsm"))


if __name__ == "__main__":
    if len(sys.argv) != 2 or not (Path(sys.argv[1]) / "result.xmf").exists():
        sys.exit("Name a result folder that holds a result.xmf.\n\n" + __doc__)
    view(Path(sys.argv[1]))
