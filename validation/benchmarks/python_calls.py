"""What a call from Python costs beyond its computing. Run it with ./run python."""

import time
from statistics import median
from typing import Any

import filapol
from harness import Targets, measure


def cost_of_solve(case: str, keys: dict[str, Any]) -> tuple[float, float]:
    """The median seconds of a call, and the median of their ratio to its compute_seconds."""
    calls = []
    for _ in range(300):
        start = time.perf_counter()
        result = filapol.solve(case, **keys)
        calls.append((time.perf_counter() - start, result))
    return (median(seconds for seconds, _ in calls),
            median(seconds / result.summary["timing"]["compute_seconds"]
                   for seconds, result in calls))


def main(targets: Targets) -> None:
    changes = {"D_B": 10, "L": "5 um"}
    for case, keys in [("baseline", changes)] + [
            (name, {}) for name in ("baseline", "binding", "pom1", "crowded", "small_box")]:
        seconds, ratio = cost_of_solve(case, keys)
        targets.at_most(f"solve {case} {keys or ''}: {1e3 * seconds:.2f} ms, over its computing",
                        ratio, 1.3)
    start = time.perf_counter()
    sizes = [filapol.solve("baseline").membrane.density.size for _ in range(100)]
    print(f"with its profiles: {1e3 * (time.perf_counter() - start) / len(sizes):.1f} ms")
    process = median(measure("solve baseline --json --no-files").seconds for _ in range(9))
    print(f"as a process of its own: {1e3 * process:.0f} ms")


if __name__ == "__main__":
    Targets.run(main)
