"""What bleaches and rods cost. The unit is a bleach in the first release, which took time steps."""

import sys
from statistics import median

from harness import Targets, filapol, first_release, seconds

DISH = "evolve baseline --bleach 2um --times 0.5,1,2,5,10,20"
ROD = "evolve pom1 --bleach 2.75um --times 1,3,10,30,100,300"


def main() -> int:
    targets = Targets()
    release = first_release()
    for job, target in ((DISH, 0.2), (ROD, 0.5), (ROD + " --half", 2)):
        pairs = [(seconds(filapol(job)), seconds(filapol(DISH, program=release))) for _ in range(9)]
        cost, unit = (median(times) for times in zip(*pairs))
        targets.at_most(f"{job}, {1e3 * cost:.0f} ms", cost / unit, target)
    for case in ("baseline", "binding", "pom1", "tea1"):
        pairs = [(seconds(filapol(f"solve {case} --set shape=rod")),
                  seconds(filapol(f"solve {case} --set shape=dish"))) for _ in range(15)]
        rod, dish = (median(times) for times in zip(*pairs))
        targets.at_most(f"{case} as a rod, {1e3 * rod:.1f} ms, in dishes", rod / dish, 3)
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
