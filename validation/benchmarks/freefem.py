"""The peer: FreeFEM with P4 elements. As a script, it searches its meshes and their grading."""

import os
import subprocess
import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from functools import cache
from statistics import median

from harness import ROOT

PEERS = ROOT / "validation" / "peers"
# What each script there prints.
OBSERVABLES = {"steady": ("polarization", "flux", "power"),
               "cycle": ("polarization", "handover.flux", "power_fuel"),
               "tea4_pom1": ("tea4_bound.center", "pom1_bound.center", "power_fuel")}
GRADINGS = {"thin": (0.001, 0.002, 0.004, 0.008, 0.016, 0.032, 0.064, 0.128, 0.256, 0.512),
            "bend": (0, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 1),
            "skew": (-0.4, -0.2, 0, 0.2, 0.4, 0.6, 0.8)}


@dataclass(frozen=True)
class Mesh:
    """The options of that name of peers/cell.idp."""
    nz: int
    ns: int
    thin: float = 0.008
    bend: float = 0.98
    skew: float = 0

    def grown(self, nz: int, ns: int) -> "Mesh":
        return replace(self, nz=self.nz + nz, ns=self.ns + ns)

    def regraded(self) -> Iterator["Mesh"]:
        """Its neighbours in each of the gradings."""
        for name, values in GRADINGS.items():
            at = values.index(getattr(self, name))
            for value in values[max(0, at - 1):at] + values[at + 1:at + 2]:
                yield replace(self, **{name: value})


@dataclass(frozen=True)
class Timing:
    compute: float
    process: float
    values: tuple[float, ...]


def run(job: str, mesh: Mesh) -> Timing:
    """`job` is the name of a script, and then its options."""
    script, *options = job.split()
    # FreeFEM reports processor time, to which idle BLAS threads would add.
    environment = {"FF_LOADPATH": "/usr/lib/freefem++", **os.environ, "OPENBLAS_NUM_THREADS": "1",
                   "FF_INCLUDEPATH": str(PEERS)}
    command = ["FreeFem++", "-nw", "-v", "0", f"{PEERS}/{script}.edp", "-DELEMENT=P4", *options]
    for name, value in asdict(mesh).items():
        command += [f"-{name}", str(value)]
    start = time.perf_counter()
    printed = subprocess.check_output(command, env=environment)
    elapsed = time.perf_counter() - start
    _, compute, *values = map(float, printed.split()[-5:])
    return Timing(compute, elapsed, tuple(values))


@cache
def values_on(job: str, mesh: Mesh) -> tuple[float, ...]:
    return run(job, mesh).values


@dataclass(frozen=True)
class Problem:
    filapol: str
    freefem: str
    tolerance: float
    mesh: Mesh  # the cheapest that the search has found

    @property
    def observables(self) -> tuple[str, ...]:
        return OBSERVABLES[self.freefem.split()[0]]

    def error(self, values: tuple[float, ...]) -> float:
        """The worst of the three, relative to FreeFEM's own solution on a far finer mesh."""
        reference = values_on(self.freefem, replace(self.mesh, nz=72, ns=56))
        return max(abs(value / truth - 1) for value, truth in zip(values, reference))

    def error_on(self, mesh: Mesh) -> float:
        return self.error(values_on(self.freefem, mesh))


BASELINE = Problem("baseline", "steady", 1e-6, Mesh(10, 10, thin=0.004))
PROBLEMS = [
    BASELINE,
    Problem("baseline --set D_B=10", "steady -set_D_B 10", 1e-6, Mesh(10, 11)),
    Problem("binding", "steady -set_v_F 0 -set_u_BF 4300 -set_u_FM 0.5", 1e-6,
            Mesh(11, 11, thin=0.016, bend=0.3)),
    Problem("cycle", "cycle", 1e-6, Mesh(10, 10, thin=0.032, bend=0)),
    Problem("tea4_pom1", "tea4_pom1", 1e-6, Mesh(6, 8, thin=0.016, bend=0.8, skew=0.2)),
    Problem("baseline", "steady", 1e-9, Mesh(22, 24, thin=0.004, bend=1)),
]


def baseline_seconds() -> float:
    """The unit in which other costs are stated: one solve of the baseline to 1e-6."""
    return median(run(BASELINE.freefem, BASELINE.mesh).compute for _ in range(9))


def cheapest_mesh(problem: Problem) -> Mesh:
    """Takes away one row or column at a time, for as long as some grading makes up for it."""

    def score(mesh: Mesh) -> float:
        # Errors may cancel on one mesh by luck, so the next finer one counts too.
        return max(problem.error_on(mesh), problem.error_on(mesh.grown(1, 1)))

    def graded(mesh: Mesh) -> Mesh:
        while score(mesh) > problem.tolerance:
            better = min(mesh.regraded(), key=score)
            if score(better) >= score(mesh):
                break
            mesh = better
        return mesh

    best = graded(problem.mesh)
    while score(best) > problem.tolerance:
        best = graded(best.grown(1, 1))
    while True:
        smaller = (graded(best.grown(*step)) for step in ((0, -1), (-1, 0), (1, -2), (-2, 1)))
        found = next((mesh for mesh in smaller if score(mesh) <= problem.tolerance
                      and mesh.nz * mesh.ns < best.nz * best.ns), None)
        if found is None:
            return best
        best = found


if __name__ == "__main__":
    for each in PROBLEMS:
        print(each.filapol, each.tolerance, cheapest_mesh(each), flush=True)
