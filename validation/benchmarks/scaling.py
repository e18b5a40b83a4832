"""Meshes of 0.1, 1 and 10 million cells. Takes three minutes, and 8 GB of memory."""

import json
import tempfile
from dataclasses import dataclass

from harness import Targets, measure, seconds

MESHES = [(450, 222), (1414, 707), (4472, 2236)]


@dataclass(frozen=True)
class Run:
    iterations: int
    microseconds: float  # these two per cell
    memory: float


def run(mesh: tuple[int, int], ranks: int) -> Run:
    """Writes its files too, so that the peak of memory includes that."""
    with tempfile.TemporaryDirectory() as folder:
        usage = measure(f"solve baseline --mesh {mesh[0]}x{mesh[1]} --json -o {folder}", ranks)
    summary = json.loads(usage.output)
    cells = mesh[0] * mesh[1]
    found = Run(summary["mesh"]["iterations"], 1e6 * seconds(summary) / cells,
                usage.peak_bytes / cells)
    print(f"{mesh[0]} x {mesh[1]} on {ranks}: {found}", flush=True)
    return found


def main(targets: Targets) -> None:
    runs = [run(mesh, 1) for mesh in MESHES]
    shared = [run(mesh, 2) for mesh in MESHES[1:]]
    for small, large in zip(runs, runs[1:]):
        targets.at_most("tenfold cells: iterations", large.iterations / small.iterations, 1.5)
        targets.at_most("tenfold cells: time per cell", large.microseconds / small.microseconds, 2)
    for each in runs:
        targets.at_most("bytes per cell, the program itself included", each.memory, 1000)
    for one, two in zip(runs[1:], shared):
        targets.at_least("speed, two ranks over one", one.microseconds / two.microseconds, 1.5)
        targets.at_most("memory of one of two ranks, over one alone", two.memory / one.memory, 0.65)


if __name__ == "__main__":
    Targets.run(main)
