"""What bleaches and rods cost. The unit is a bleach in the first release, which took time steps."""


from harness import FIRST_RELEASE, Targets, filapol, release, seconds, side_by_side

DISH = "evolve baseline --bleach 2um --times 0.5,1,2,5,10,20"
ROD = "evolve pom1 --bleach 2.75um --times 1,3,10,30,100,300"


def main(targets: Targets) -> None:
    first = release(FIRST_RELEASE)
    for job, target in ((DISH, 0.2), (ROD, 0.5), (ROD + " --half", 2)):
        cost, unit = side_by_side(lambda: seconds(filapol(job)),
                                  lambda: seconds(filapol(DISH, program=first)), 9)
        targets.at_most(f"{job}, {1e3 * cost:.0f} ms", cost / unit, target)
    for case in ("baseline", "binding", "pom1", "tea1"):
        rod, dish = side_by_side(lambda: seconds(filapol(f"solve {case} --set shape=rod")),
                                 lambda: seconds(filapol(f"solve {case} --set shape=dish")), 15)
        targets.at_most(f"{case} as a rod, {1e3 * rod:.1f} ms, in dishes", rod / dish, 3)


if __name__ == "__main__":
    Targets.run(main)
