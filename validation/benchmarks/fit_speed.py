"""What fits and slow bleaches cost, against version 1.0.0. All run on one core."""

import json
import random
import tempfile
from collections.abc import Iterator
from pathlib import Path

from fits import POM1, pom1_with_exact_errors, write_table
from harness import (PROGRAM, VERSION_1_0, Summary, Targets, Usage, filapol, measure,
                     release)

# For each case: its settings, and the bounds of the keys that are free.
SLOW_BLEACHES: dict[str, tuple[str, dict[str, float], dict[str, tuple[float, float]]]] = {
    "fast motors": ("tea1", {"v_F": 1}, {"v_F": (0.1, 5), "k_MB": (0.002, 0.2), "D_M": (0.01, 1)}),
    "a jam in a rod": ("tea1", {"v_F": 0.15, "copies": 2e4, "capacity": 1625},
                       {"v_F": (0.01, 2), "k_MB": (0.002, 0.2), "D_M": (0.01, 1)}),
    "a jam in a dish": ("crowded", {}, {"v_F": (0.05, 5), "k_MB": (0.01, 1), "D_M": (0.5, 50)}),
}


def run_fit(path: Path, program: Path = PROGRAM) -> Usage:
    return measure(f"fit {path} --threads 1 --json --no-files", program=program)


def fitted_values(fit: Summary) -> Iterator[Summary]:
    yield from fit["parameters"].values()
    for data in fit["data"]:
        yield from (entry for entry in data.values()
                    if isinstance(entry, dict) and entry.get("fitted"))


def largest_move(ours: Usage, theirs: Usage) -> float:
    """In standard errors, among the determined values and the ends of their intervals."""
    moves: list[float] = []
    for now, before in zip(*(fitted_values(json.loads(run.output)["fit"])
                             for run in (ours, theirs))):
        if before["determined"]:
            pairs = zip([now["value"], *now["interval"]], [before["value"], *before["interval"]])
            moves += [abs(a - b) / before["error"] for a, b in pairs]
    return max(moves)


def compare_fit(targets: Targets, name: str, path: Path, target: float) -> float:
    """Returns the seconds that the release takes."""
    ours, theirs = run_fit(path), run_fit(path, release(VERSION_1_0))
    targets.at_most(f"{name}, {ours.seconds:.2f} s over {theirs.seconds:.1f} s",
                    ours.seconds / theirs.seconds, target)
    targets.at_most("    the largest move of a result, in standard errors",
                    largest_move(ours, theirs), 0.1)
    return theirs.seconds


def scans(folder: Path, count: int) -> Path:
    """Noisy scans of one cell, each a data set with its own blur and shift."""
    noise = random.Random(1)
    text = 'base = "pom1"\n[fit]\nD_M = [0.001, 10]\n'
    for n in range(count):
        blur, shift = noise.uniform(0.2, 0.4), noise.uniform(-0.3, 0.3)
        scan = filapol(f"solve pom1 --scan membrane=-4:4:41 --blur {blur}")["scans"]["membrane"]
        peak = max(scan["value"])
        write_table(folder / f"scan{n}.csv", "x,y,error",
                    [(x + shift, value / peak + noise.gauss(0, 0.03), 0.03)
                     for x, value in zip(scan["position"], scan["value"])])
        text += f'[[data]]\nfile = "scan{n}.csv"\nkind = "membrane"\nblur = "fit"\nshift = "fit"\n'
    (folder / f"scans{count}.toml").write_text(text)
    return folder / f"scans{count}.toml"


def slow_bleach(folder: Path, name: str) -> Path:
    """A noisy recovery of that case."""
    base, settings, free = SLOW_BLEACHES[name]
    path = folder / f"{base}.toml"
    text = f'base = "{base}"\n[parameters]\n' + "".join(f"{k} = {v}\n" for k, v in settings.items())
    path.write_text(text)
    frames = filapol(f"evolve {path} --bleach 2um --times 0.5:200:20:log")["frames"]
    noise = random.Random(1)
    write_table(path.with_suffix(".csv"), "time,y,error",
                [(frame["time"], frame["observables"]["recovery"]["value"] + noise.gauss(0, 0.01),
                  0.01) for frame in frames if frame["time"] > 0])
    text += "[fit]\n" + "".join(f"{key} = {list(bounds)}\n" for key, bounds in free.items())
    path.write_text(f'{text}[[data]]\nfile = "{base}.csv"\nkind = "recovery"\nbleach = 2\n')
    return path


def compare_half_bleach(targets: Targets) -> None:
    job = "evolve pom1 --bleach 2 --half --times 1e-5,100 --no-files"
    ours, theirs = measure(job), measure(job, program=release(VERSION_1_0))
    targets.at_most(f"an early half bleach, {ours.seconds:.2f} s over {theirs.seconds:.2f} s",
                    ours.seconds / theirs.seconds, 0.25)
    targets.at_most(f"    its memory, {ours.peak_bytes / 1e6:.0f} MB over "
                    f"{theirs.peak_bytes / 1e6:.0f} MB", ours.peak_bytes / theirs.peak_bytes, 0.25)


def main(targets: Targets) -> None:
    compare_half_bleach(targets)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # The release takes errors as exact, so only such errors give both the same problem.
        unit = compare_fit(targets, "the Pom1 fit", pom1_with_exact_errors(folder), 0.25)
        clusters = run_fit(POM1 / "clusters.toml").seconds
        targets.at_most(f"slow clusters, {clusters:.1f} s, over the release's Pom1 fit",
                        clusters / unit, 3)
        few, many = (run_fit(scans(folder, count)).seconds for count in (3, 30))
        targets.at_most(f"30 scans against 3, {many:.2f} s over {few:.2f} s", many / few, 12)
        for case in SLOW_BLEACHES:
            compare_fit(targets, f"a bleach with {case}", slow_bleach(folder, case), 0.2)


if __name__ == "__main__":
    Targets.run(main)
