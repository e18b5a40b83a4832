"""What a front and an uncertainty study cost, in plain solves and in sweeps."""

import tempfile
from statistics import median

from harness import Targets, filapol, measure, seconds, typical_seconds

FRONT = ("optimize baseline --maximize polarization --at-most power=0.001:10:20:log --threads 1 "
         "--free v_F=0:1 --free u_BF=10:5000 --free u_FM=0.001:1 --free k_FB=0.05:5")
KEYS = ("D_B", "v_F", "u_BF", "k_FB", "D_M", "k_MB")


def cost_in_sweeps(keys: tuple[str, ...], samples: int, folder: str) -> tuple[float, float]:
    """Of the computing, and of the whole run with its files. The sweep solves the very same cells,
    to the same tolerance."""
    study = f"uncertainty baseline --samples {samples} " + " ".join(f"--spread {k}=2" for k in keys)
    sweep = f"sweep baseline --points {folder}/cells.csv --tolerance 1e-4"
    computing, whole = [], []
    for _ in range(5):
        with_files = measure(f"{study} -o {folder}/study --force").seconds
        with open(f"{folder}/study/samples.csv") as rows, open(f"{folder}/cells.csv", "w") as cells:
            cells.writelines(",".join(row.split(",")[:len(keys)]) + "\n" for row in rows)
        whole.append(with_files / measure(f"{sweep} -o {folder}/sweep --force").seconds)
        computing.append(seconds(filapol(study)) / seconds(filapol(sweep)))
    return median(computing), median(whole)


def main(targets: Targets) -> None:
    front, plain = typical_seconds(FRONT, 3), typical_seconds("solve baseline")
    targets.at_most(f"a front of 20 points on one core, {front:.1f} s, in plain solves",
                    front / plain, 5000)
    for keys, samples in ((KEYS, 1024), (KEYS[4:], 2048)):
        with tempfile.TemporaryDirectory() as folder:
            computing, whole = cost_in_sweeps(keys, samples, folder)
        targets.at_most(f"uncertainty of {len(keys)} keys, in sweeps: computing", computing, 1.2)
        targets.at_most("the same for the whole run, with files", whole, 1.2)


if __name__ == "__main__":
    Targets.run(main)
