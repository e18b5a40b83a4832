"""The fast walk: its cost against the paper's, and whether its error bars hold."""

from concurrent.futures import ThreadPoolExecutor
from statistics import mean, stdev

from harness import Summary, Targets, cost_of_one_percent, filapol, seconds

SEEDS = 40
# As coarse, and so as quick, as can be: this layer alone lowers the polarization by 1.3%.
PAPER_IN_SMALL_BOX = "--method paper --layer 0.01 --time-step 1e-4"


def walk(arguments: str) -> Summary:
    return filapol(f"simulate {arguments} --threads 1")


def projected_cost(paper: Summary) -> float:
    """Of 1%, from the cost of a step alone. N random hand-overs give an error of 1/√N or more."""
    per_simulated_second = seconds(paper) / paper["simulation"]["duration"]
    return float(per_simulated_second / 0.01**2 / paper["solver"]["flux"]["value"])


def compare_walks(targets: Targets) -> None:
    fast = walk("small_box --duration 1e5")
    paper = walk(f"small_box {PAPER_IN_SMALL_BOX} --duration 5e4")
    ours, theirs = cost_of_one_percent(fast), cost_of_one_percent(paper)
    targets.at_least(f"small_box to 1%, measured: {theirs:.3g} s over {ours:.2g} s",
                     theirs / ours, 10)
    targets.at_least("the paper's measured cost there, over its projection",
                     theirs / projected_cost(paper), 1)
    ours = seconds(walk("baseline"))
    theirs = projected_cost(walk("baseline --method paper --max-seconds 5"))
    targets.at_most("baseline to 1%, measured, in seconds", ours, 120)
    targets.at_least(f"the paper's walk, projected to {theirs / 3600:.0f} hours, over that",
                     theirs / ours, 1000)


def check_error_bars(targets: Targets) -> None:
    with ThreadPoolExecutor(2) as pool:
        runs = list(pool.map(lambda seed: walk(f"baseline --seed {seed}"), range(1, SEEDS + 1)))
    for name in ("polarization", "flux", "power"):
        scores = [run["solver"][name]["z_score"] for run in runs]
        targets.at_most(f"{name}: |mean| of {SEEDS} z-scores", abs(mean(scores)), 3 / SEEDS**0.5)
        targets.at_most("their standard deviation", stdev(scores), 1 + 3 / (2 * SEEDS)**0.5)


def main(targets: Targets) -> None:
    compare_walks(targets)
    one, two = (filapol(f"simulate baseline --duration 5e5 --threads {n}") for n in (1, 2))
    targets.at_least("speed, two threads over one", seconds(one) / seconds(two), 1.8)
    check_error_bars(targets)


if __name__ == "__main__":
    Targets.run(main)
