"""Runs the built program, and reports ratios against their targets."""

import json
import os
import shlex
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / "build" / "filapol"
FIRST_RELEASE = "9104539"
VERSION_1_0 = "3d12a5e"

Summary = dict[str, Any]


@dataclass(frozen=True)
class Usage:
    seconds: float
    peak_bytes: float  # of the largest single process
    output: bytes


def export(commit: str, folder: Path) -> None:
    """Puts the sources of a commit into a folder."""
    folder.mkdir(exist_ok=True)
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)


def release(commit: str) -> Path:
    """The program of a release, which is built from the history when first needed."""
    source = ROOT / "build" / f"release-{commit}"
    program = source / "build" / "filapol"
    if not program.exists():
        export(commit, source)
        subprocess.run([source / "run", "--version"], check=True)
    return program


def measure(arguments: str, ranks: int = 1, may_miss: bool = False,
            program: Path = PROGRAM) -> Usage:
    """A whole run, from the outside. One that misses its tolerance fails, unless it may."""
    launcher = ["mpirun", "--allow-run-as-root", "-n", str(ranks)] if ranks > 1 else []
    start = time.perf_counter()
    with subprocess.Popen([*launcher, str(program), *shlex.split(arguments), "--quiet"],
                          stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, int(may_miss)):
        raise RuntimeError(f"filapol {arguments} has failed")
    return Usage(time.perf_counter() - start, 1024 * usage.ru_maxrss, output)


def filapol(arguments: str, ranks: int = 1, may_miss: bool = False,
            program: Path = PROGRAM) -> Summary:
    """The summary of a run that writes no files."""
    usage = measure(arguments + " --json --no-files", ranks, may_miss, program)
    summary: Summary = json.loads(usage.output)
    return summary


def typical_seconds(arguments: str, runs: int = 9) -> float:
    """The median of compute_seconds, each from a new process."""
    return median(seconds(filapol(arguments)) for _ in range(runs))


def seconds(summary: Summary) -> float:
    return float(summary["timing"]["compute_seconds"])


def side_by_side(first: Callable[[], float], second: Callable[[], float],
                 runs: int) -> tuple[float, float]:
    """The medians of two costs that are measured in turn, so that both see the same machine."""
    firsts, seconds = zip(*((first(), second()) for _ in range(runs)))
    return median(firsts), median(seconds)


def cost_of_one_percent(walk: Summary) -> float:
    """Seconds on one thread for a standard error of 1% in polarization, if that falls as 1/√t."""
    polarization = walk["observables"]["polarization"]
    return seconds(walk) * float(polarization["error"] / polarization["value"] / 0.01) ** 2


class Targets:
    """Prints each figure beside its target, and remembers whether all were met."""

    def __init__(self) -> None:
        self.status = 0

    @classmethod
    def run(cls, main: Callable[..., None]) -> None:
        """Calls `main` with the numbers on the command line. Exits with 1 if a target is missed."""
        targets = cls()
        main(targets, *map(int, sys.argv[1:]))
        sys.exit(targets.status)

    def between(self, name: str, value: float, low: float, high: float) -> None:
        self._report(name, value, f"{low:.3g} to {high:.3g}", low <= value <= high)

    def at_least(self, name: str, value: float, target: float) -> None:
        self._report(name, value, f">= {target:.3g}", value >= target)

    def at_most(self, name: str, value: float, target: float) -> None:
        self._report(name, value, f"<= {target:.3g}", value <= target)

    @staticmethod
    def note(name: str, value: float) -> None:
        """A figure without a target."""
        print(f"{name:<72}{value:>10.3g}", flush=True)

    def _report(self, name: str, value: float, target: str, met: bool) -> None:
        print(f"{name:<72}{value:>10.3g}  {target:<10}{'met' if met else 'MISSED'}", flush=True)
        self.status = max(self.status, 0 if met else 1)
