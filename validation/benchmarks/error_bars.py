"""Error bars on random cases, against a much tighter solve."""

import random
from tempfile import NamedTemporaryFile

from harness import Summary, Targets, filapol

RATES = "D_F v_F D_M D_B u_BF k_FB u_BM k_MB u_FM u_MF".split()


def sweep_twice(case: str, count: int, tolerance: float,
                options: str = "") -> list[tuple[Summary, Summary]]:
    """Each point at the default tolerance, and at the given one."""
    parameters = filapol(f"solve {case}")["parameters"]
    copies = ["copies"] if "copies" in parameters else []
    draw = random.Random(1)
    with NamedTemporaryFile("w", suffix=".csv") as table:
        print(*copies, *RATES, sep=",", file=table)
        for _ in range(count):
            counts = [10 ** draw.uniform(3, 7) for _ in copies]
            rates = [parameters[name] * 30 ** draw.uniform(-1, 1) for name in RATES]
            print(*counts, *rates, sep=",", file=table, flush=True)
        sweep = f"sweep {case} --points {table.name} {options}"
        usual = filapol(sweep)
        tight = filapol(f"{sweep} --tolerance {tolerance}", may_miss=True)
    return list(zip(usual["points"], tight["points"]))


def judge(targets: Targets, misses: list[float]) -> None:
    outside = sum(miss > 1 for miss in misses)
    targets.at_most(f"share outside, {outside} of {len(misses)}", outside / len(misses), 0.01)
    targets.at_most("largest distance, in bars", max(misses), 5)


def check_observables(targets: Targets, count: int) -> None:
    pairs = [(point["observables"][name], truth)
             for point, other in sweep_twice("crowded", count, 1e-6)
             for name, truth in other["observables"].items() if truth["error"] > 0]
    judge(targets, [abs(found["value"] - truth["value"]) / found["error"]
                    for found, truth in pairs])


def check_scans(targets: Targets, case: str, count: int) -> None:
    """At positions that are spread evenly, and that crowd toward both ends."""
    cell = filapol(f"solve {case}")
    size = cell["parameters"]
    fractions = [0.0, 1.0, *(x for n in range(1, 30) for x in (n / 30, 0.6**n, 1 - 0.6**n))]
    ends = {"filament": size["L"], "membrane": size["R"] + size["L"] * (cell["shape"] == "rod")}
    options = " ".join(f"--scan {name}={','.join(str(end * x) for x in fractions)}"
                       for name, end in ends.items())
    misses, worst, warned = [], 0.0, 0
    for point, other in sweep_twice(case, count, 1e-8, options):
        warns = any(warning["code"] == "profiles_missed" for warning in point["warnings"])
        warned += warns
        for name, found in point["scans"].items():
            truths = other["scans"][name]["value"]
            floor = 1e-8 * max(truths)
            for value, error, truth in zip(found["value"], found["error"], truths):
                misses.append(abs(value - truth) / error)
                if not warns:
                    worst = max(worst, abs(value - truth) / max(truth, floor))
    print(f"scans of {case}: {warned} of {count} cases warn that they miss 1e-4")
    judge(targets, misses)
    targets.at_most("largest relative error of a scan that claims 1e-4", worst, 1e-4)


def main(targets: Targets, count: int = 2000) -> None:
    check_observables(targets, count)
    for case in ("baseline", "tea1", "crowded"):
        check_scans(targets, case, count // 10)


if __name__ == "__main__":
    Targets.run(main)
