"""Whether the error bars of a network's walk hold: the spread of its z-scores over seeds."""

from statistics import mean, stdev

from harness import Targets, filapol

RUNS = {
    "kip2 --duration 3e4": ("walking.amount", "walking.tip", "loading.flux", "power_transport"),
    "pom1_zone --duration 3e5": ("bound.amount", "bound.center", "binding.flux"),
}


def main(targets: Targets, seeds: int = 100) -> None:
    slack = 3 / (2 * seeds)**0.5
    for arguments, names in RUNS.items():
        runs = [filapol(f"simulate {arguments} --bins 1 --seed {n + 1}") for n in range(seeds)]
        for name in names:
            scores = [run["solver"][name]["z_score"] for run in runs]
            targets.at_most(f"{arguments}, {name}: |mean| of z", abs(mean(scores)), 3 / seeds**0.5)
            targets.between("its standard deviation", stdev(scores), 1 - slack, 1 + slack)


if __name__ == "__main__":
    Targets.run(main)
