"""Solves every Nth row of the steady reference tables again with FreeFEM. N is 5, or as given."""

import csv
import math

import freefem
from harness import ROOT, Targets

PARAMETERS = "r R L D_F v_F D_M D_B u_BF k_FB u_BM k_MB u_FM u_MF".split()


def main(targets: Targets, every: int = 5) -> None:
    tables = (ROOT / f"validation/reference/{name}.csv" for name in ("steady", "steady_scattered"))
    rows = [row for table in tables for row in csv.DictReader(table.read_text().splitlines())
            if row["D_B"] != "inf"]
    for row in rows[::every]:
        p = {name: float(row[name]) for name in PARAMETERS}
        thinnest = min(p["r"], p["D_F"] / (abs(p["v_F"]) + math.sqrt(p["D_F"] * p["k_FB"])))
        options = [f"-set_{name} {p[name]}" for name in p] + [f"-layers {thinnest}"]
        values = freefem.values_on(" ".join(["steady", *options]), freefem.Mesh(48, 24))
        targets.at_most(f"{row['case']}: FreeFEM's distance from the table",
                        max(abs(value / float(row[name]) - 1)
                            for name, value in zip(freefem.OBSERVABLES["steady"], values)), 1e-6)


if __name__ == "__main__":
    Targets.run(main)
