"""Kills a worker at seeded moments of each study, as an OOM killer would, and compares results."""

import json
import os
import random
import signal
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from harness import PROGRAM, ROOT, Summary, Targets

KILLS = 20
STUDIES = (
    f"fit {ROOT}/examples/pom1/whole.toml --starts 2",
    "optimize baseline --maximize polarization --at-most power=0.01,0.1,1 --free v_F=0:1 "
    "--free u_BF=10:5000",
    "uncertainty baseline --spread D_M=2 --spread k_MB=2 --samples 256",
    "sweep baseline --vary D_B=0.1:1000:800:log",
)


def kill_worker(parent: int) -> bool:
    with suppress(OSError):  # it may just have ended
        for listing in Path(f"/proc/{parent}/task").glob("*/children"):
            for child in listing.read_text().split():
                os.kill(int(child), signal.SIGKILL)
                return True
    return False


def run(study: str, kill_after: float | None = None) -> tuple[Summary, float, bool]:
    """The result with its exit status, the seconds taken, and whether a worker was killed."""
    words = [str(PROGRAM), *study.split(), "--threads", "2", "--json", "--quiet", "--no-files"]
    start = time.perf_counter()
    killed = False
    with tempfile.TemporaryFile() as output:
        with subprocess.Popen(words, stdout=output, stderr=subprocess.DEVNULL) as process:
            while kill_after is not None and not killed and process.poll() is None:
                time.sleep(0.002)
                killed = time.perf_counter() - start > kill_after and kill_worker(process.pid)
        output.seek(0)
        summary: Summary = json.loads(output.read() or "{}")
    summary.update(timing=None, status=process.returncode)
    return summary, time.perf_counter() - start, killed


def main(targets: Targets) -> None:
    moments = random.Random(1)
    for study in STUDIES:
        undisturbed, seconds, _ = run(study)
        kills = changed = 0
        while kills < KILLS:
            found, _, killed = run(study, moments.uniform(0, seconds))
            kills += killed
            changed += found != undisturbed
        targets.at_most(f"{study.split()[0]}: results changed by {KILLS} kills", changed, 0)


if __name__ == "__main__":
    Targets.run(main)
