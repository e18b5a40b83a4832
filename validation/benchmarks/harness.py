"""Runs the built program, and reports ratios against their targets."""

import json
import shlex
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / "build" / "filapol"

Summary = dict[str, Any]


def command(arguments: str) -> list[str]:
    return [str(PROGRAM), *shlex.split(arguments)]


def filapol(arguments: str) -> Summary:
    """The summary of a run that writes no files."""
    done = subprocess.run(command(arguments + " --json --no-files --quiet"),
                          capture_output=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(f"filapol {arguments}: {done.stderr.decode()}")
    summary: Summary = json.loads(done.stdout)
    return summary


def seconds(summary: Summary) -> float:
    return float(summary["timing"]["compute_seconds"])


class Targets:
    """Prints each figure beside its target, and remembers whether all were met."""

    def __init__(self) -> None:
        self.status = 0

    def at_least(self, name: str, value: float, target: float) -> None:
        self._report(name, value, f">= {target:g}", value >= target)

    def at_most(self, name: str, value: float, target: float) -> None:
        self._report(name, value, f"<= {target:g}", value <= target)

    def _report(self, name: str, value: float, target: str, met: bool) -> None:
        print(f"{name:<72}{value:>10.3g}  {target:<9}{'met' if met else 'MISSED'}", flush=True)
        self.status = max(self.status, 0 if met else 1)
