"""The cost of the fast walk on the baseline, against the paper's. Takes about a minute."""

import sys

from harness import Summary, Targets, filapol, seconds


def cost_of_one_percent(summary: Summary) -> float:
    """CPU seconds, for a run on one thread."""
    polarization = summary["observables"]["polarization"]
    return seconds(summary) * float(polarization["error"] / polarization["value"] / 0.01) ** 2


def projected_cost_of_paper_walk(fast: Summary) -> float:
    """A lower bound. The spot is fed by random hand-overs, so N of them give 1/√N at best."""
    paper = filapol("simulate baseline --method paper --max-seconds 5 --threads 1")
    cost_per_simulated_second = seconds(paper) / paper["simulation"]["duration"]
    return float(cost_per_simulated_second / 0.01**2 / fast["solver"]["flux"]["value"])


def main() -> int:
    one, two = (filapol(f"simulate baseline --duration 1.5e6 --threads {n}") for n in (1, 2))
    targets = Targets()
    targets.at_most("CPU seconds for 1% on polarization", cost_of_one_percent(one), 120)
    targets.at_least("efficiency, fast over paper",
                     projected_cost_of_paper_walk(one) / cost_of_one_percent(one), 1000)
    targets.at_least("speed, two threads over one", seconds(one) / seconds(two), 1.8)
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
