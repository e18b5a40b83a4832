"""How often intervals cover, and a right model is rejected, if errors are SDs over cells."""

import random
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean, stdev

from fits import fit, write_table
from harness import Targets, filapol

RUNS = 200
# A well-mixed cytosol makes each fit quick, and the statistics do not depend on it.
CASE = 'base = "pom1"\n[parameters]\nD_B = inf\n'
KEYS = {"membrane": ("D_M", 'kind = "membrane"\nblur = 0.3'),
        "recovery": ("k_MB", 'kind = "recovery"\nbleach = 2.75')}
TRUTH = 0.1

Curve = list[tuple[float, float]]


def true_curve(kind: str) -> Curve:
    if kind == "recovery":
        frames = filapol("evolve pom1 --set D_B=inf --bleach 2.75 --times 2:40:20")["frames"]
        return [(frame["time"], frame["observables"]["recovery"]["value"]) for frame in frames]
    scan = filapol("solve pom1 --set D_B=inf --scan membrane=-4:4:41 --blur 0.3")["scans"][kind]
    return [(x, y / max(scan["value"])) for x, y in zip(scan["position"], scan["value"])]


def trial(kind: str, curve: Curve, cells: int, noise_varies: bool, seed: str) -> tuple[bool, bool]:
    """Whether the interval covers the truth, and whether the model is rejected."""
    noise = random.Random(seed)
    rows = []
    for x, y in curve:
        values = [noise.gauss(y, 0.005 + 0.1 * y if noise_varies else 0.05) for _ in range(cells)]
        rows.append((x, mean(values), stdev(values)))
    key, keys = KEYS[kind]
    text = (f'{CASE}[fit]\n{key} = [0.001, 10]\n'
            f'[[data]]\nfile = "cells.csv"\n{keys}\nreplicates = {cells}\n')
    with tempfile.TemporaryDirectory() as name:
        write_table(Path(name) / "cells.csv", "x (um),mean,SD" if kind == "membrane" else "t,y,SD",
                    rows)
        found = fit(Path(name), text, "--starts 1 --threads 1")
    low, high = found["parameters"][key]["interval"]
    return low <= TRUTH <= high, not found["data"][0]["described"]


def main(targets: Targets) -> None:
    for kind, noise_varies in (("membrane", False), ("membrane", True), ("recovery", True)):
        curve = true_curve(kind)
        for cells in (3, 5, 13):
            name = f"{kind}, {'varying' if noise_varies else 'even'} noise, {cells} cells"
            with ThreadPoolExecutor(2) as pool:
                runs = [pool.submit(trial, kind, curve, cells, noise_varies, f"{name} {run}")
                        for run in range(RUNS)]
            covered, rejected = (100 * mean(flags) for flags in zip(*(r.result() for r in runs)))
            targets.between(f"{name}: covered, %", covered, 90, 99)
            targets.at_most("    rejected, %", rejected, 4)


if __name__ == "__main__":
    Targets.run(main)
