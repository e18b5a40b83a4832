"""Error bars with exclusion, on random cases, against a hundred times tighter solve."""

import random
import sys
from tempfile import NamedTemporaryFile

from harness import Targets, filapol

RATES = "D_F v_F D_M D_B u_BF k_FB u_BM k_MB u_FM u_MF".split()


def main(count: int = 2000) -> int:
    baseline = filapol("solve baseline")["parameters"]
    draw = random.Random(1)
    with NamedTemporaryFile("w", suffix=".csv") as table:
        print("copies", *RATES, sep=",", file=table)
        for _ in range(count):
            rates = (baseline[name] * 30 ** draw.uniform(-1, 1) for name in RATES)
            print(10 ** draw.uniform(3, 7), *rates, sep=",", file=table, flush=True)
        sweep = f"sweep crowded --points {table.name}"
        usual = filapol(sweep)
        tight = filapol(sweep + " --tolerance 1e-6", may_miss=True)
    pairs = [(point["observables"][name], truth)
             for point, other in zip(usual["points"], tight["points"])
             for name, truth in other["observables"].items() if truth["error"] > 0]
    misses = [abs(found["value"] - truth["value"]) / found["error"] for found, truth in pairs]
    for failure in tight["failures"]["first"]:
        print(f"point {failure['point']} at 1e-6: {failure['reason']}")
    targets = Targets()
    outside = sum(miss > 1 for miss in misses)
    targets.at_most(f"share outside, {outside} of {len(misses)}", outside / len(misses), 0.01)
    targets.at_most("largest distance, in bars", max(misses), 5)
    return targets.status


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
