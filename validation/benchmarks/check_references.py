"""Solves every Nth row of the steady reference tables again with FreeFEM. N is 5, or as given."""

import math
import sys

import freefem
from harness import Targets

PARAMETERS = "r R L D_F v_F D_M D_B u_BF k_FB u_BM k_MB u_FM u_MF".split()


def main(every: int = 5) -> int:
    targets = Targets()
    rows = [row for row in freefem.REFERENCE.values() if row["D_B"] != "inf"]
    for row in rows[::every]:
        p = {name: float(row[name]) for name in PARAMETERS}
        thinnest = min(p["r"], p["D_F"] / (abs(p["v_F"]) + math.sqrt(p["D_F"] * p["k_FB"])))
        options = [f"-set_{name} {p[name]}" for name in p] + [f"-layers {thinnest}"]
        problem = freefem.Problem(row["case"], "", " ".join(options), 1e-6, (48, 24))
        targets.at_most(f"{problem.row}: FreeFEM's distance from the table",
                        freefem.run(problem, problem.mesh).error, problem.tolerance)
    return targets.status


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
