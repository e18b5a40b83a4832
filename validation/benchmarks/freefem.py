"""The peer: FreeFEM with P4 elements. As a script, it finds its cheapest sufficient meshes."""

import csv
import os
import subprocess
import time
from dataclasses import dataclass
from statistics import median

from harness import ROOT

OBSERVABLES = ("polarization", "flux", "power")
REFERENCE = {row["case"]: row for name in ("steady", "steady_scattered") for row in csv.DictReader(
    (ROOT / f"validation/reference/{name}.csv").read_text().splitlines())}
Mesh = tuple[int, int]


@dataclass(frozen=True)
class Problem:
    row: str  # of the reference table
    filapol: str
    freefem: str
    tolerance: float
    mesh: Mesh  # the cheapest that meets the tolerance

    def error(self, values: list[float]) -> float:
        """The worst of the three, relative to the reference table."""
        return max(abs(value / float(REFERENCE[self.row][name]) - 1)
                   for name, value in zip(OBSERVABLES, values))


BASELINE = Problem("baseline_DB60", "baseline", "", 1e-6, (10, 10))
PROBLEMS = [
    BASELINE,
    Problem("baseline_DB10", "baseline --set D_B=10", "-set_D_B 10", 1e-6, (10, 11)),
    Problem("binding_DB60", "binding", "-set_v_F 0 -set_u_BF 4300 -set_u_FM 0.5", 1e-6,
            (12, 12)),
    Problem("baseline_DB60", "baseline", "", 1e-9, (64, 24)),
]


@dataclass(frozen=True)
class Timing:
    compute: float
    process: float
    error: float


def run(problem: Problem, mesh: Mesh) -> Timing:
    # FreeFEM reports processor time, to which idle BLAS threads would add.
    environment = {"FF_LOADPATH": "/usr/lib/freefem++", **os.environ, "OPENBLAS_NUM_THREADS": "1"}
    command = ["FreeFem++", "-nw", "-v", "0", str(ROOT / "validation/peers/steady.edp"),
               "-DELEMENT=P4", "-nz", str(mesh[0]), "-ns", str(mesh[1]), *problem.freefem.split()]
    start = time.perf_counter()
    printed = subprocess.check_output(command, env=environment)
    elapsed = time.perf_counter() - start
    _, compute, *values = map(float, printed.split()[-5:])
    return Timing(compute, elapsed, problem.error(values))


def baseline_seconds() -> float:
    """The unit in which other costs are stated: one solve of the baseline to 1e-6."""
    return median(run(BASELINE, BASELINE.mesh).compute for _ in range(9))


def cheapest_mesh(problem: Problem) -> Mesh:
    step = 1 if problem.tolerance > 1e-8 else 4
    meshes = [(step * nz, step * ns) for nz in range(4, 33) for ns in range(3, 21)]
    return next(mesh for mesh in sorted(meshes, key=lambda m: m[0] * m[1])
                if run(problem, mesh).error <= problem.tolerance)


if __name__ == "__main__":
    for each in PROBLEMS:
        print(each.row, each.tolerance, cheapest_mesh(each), flush=True)
