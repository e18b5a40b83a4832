"""What users wait for, against earlier releases. The build is that of the last commit."""

import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import (FIRST_RELEASE, PROGRAM, VERSION_1_0, Targets, cost_of_one_percent, export,
                     filapol, measure, release, seconds, side_by_side)

WALK = "simulate baseline --threads 1"


def first_run_seconds(commit: str, core: int) -> float:
    """From a fresh checkout to its first result, on a machine that has the packages."""
    with tempfile.TemporaryDirectory() as folder:
        export(commit, Path(folder))
        start = time.perf_counter()
        subprocess.run(["taskset", "-c", str(core), "./run", "solve", "cases/baseline.toml"],
                       cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - start


def compare_builds(targets: Targets) -> None:
    # Both at once, on a core each, since a machine's speed can drift by a third within minutes.
    with ThreadPoolExecutor() as pool:
        ours, theirs = pool.map(first_run_seconds, ("HEAD", VERSION_1_0), os.sched_getaffinity(0))
    targets.at_most(f"the first ./run solve, {ours:.0f} s over {theirs:.0f} s", ours / theirs, 1.6)


def compare_solves(targets: Targets, first: Path) -> None:
    for job, runs, target in (("evolve baseline --until 50", 15, 0.25),
                              ("solve baseline", 101, 1),
                              ("solve baseline --target polarization=20 --adjust u_BF", 51, 1)):
        ours, theirs = side_by_side(lambda: seconds(filapol(job)),
                                    lambda: seconds(filapol(job, program=first)), runs)
        targets.at_most(f"{job}, {1e3 * ours:.3g} ms over {1e3 * theirs:.3g} ms",
                        ours / theirs, target)
    with tempfile.TemporaryDirectory() as folder:
        for name, files in (("with", f"--force -o {folder}/out"), ("without", "--no-files")):
            job = f"solve baseline {files}"
            ours, theirs = side_by_side(lambda: measure(job).seconds,
                                        lambda: measure(job, program=first).seconds, 51)
            targets.at_most(f"the whole process {name} files, "
                            f"{1e3 * ours:.0f} ms over {1e3 * theirs:.0f} ms", ours / theirs, 1)


def compare_with_version_1_0(targets: Targets) -> None:
    """The paper's model was compiled in then, and nothing needed SLEPc."""
    program = release(VERSION_1_0)

    def compare(name: str, first: Callable[[], float], second: Callable[[], float],
                target: float) -> None:
        ours, theirs = side_by_side(first, second, 101)
        targets.at_most(f"{name}, {1e3 * ours:.3g} ms over {1e3 * theirs:.3g} ms",
                        ours / theirs, target)

    job = "solve baseline"
    compare(f"{job} against 1.0.0", lambda: seconds(filapol(job)),
            lambda: seconds(filapol(job, program=program)), 0.8)
    compare("the same as a whole process", lambda: measure(f"{job} --no-files").seconds,
            lambda: measure(f"{job} --no-files", program=program).seconds, 1)
    compare("solve paper against baseline", lambda: seconds(filapol("solve paper")),
            lambda: seconds(filapol(job)), 1.2)
    compare("the same on five meshes each",
            lambda: seconds(filapol("solve paper --tolerance 1e-3")),
            lambda: seconds(filapol(job)), 1.2)


def compare_walks(targets: Targets, first: Path) -> None:
    ours, theirs = (filapol(WALK, program=program) for program in (PROGRAM, first))
    targets.at_most(f"{WALK}, {seconds(ours):.1f} s over {seconds(theirs):.1f} s",
                    seconds(ours) / seconds(theirs), 1 / 3)
    targets.at_most("the same, times the variance of polarization",
                    cost_of_one_percent(ours) / cost_of_one_percent(theirs), 1 / 3)


def main(targets: Targets) -> None:
    compare_with_version_1_0(targets)
    compare_solves(targets, release(FIRST_RELEASE))
    compare_walks(targets, release(FIRST_RELEASE))
    compare_builds(targets)


if __name__ == "__main__":
    Targets.run(main)
