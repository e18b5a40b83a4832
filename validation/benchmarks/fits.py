"""Fits: that of Pom1 against its reference, noise-free curves, and how often intervals cover."""

import csv
import itertools
import random
import re
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from harness import ROOT, Summary, Targets, filapol, measure

POM1 = ROOT / "examples" / "pom1"
REFERENCE = ROOT / "validation" / "reference"


def write_table(path: Path, header: str, rows: Iterable[Sequence[object]]) -> None:
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n")


def fit(folder: Path, text: str, options: str = "") -> Summary:
    (folder / "fit.toml").write_text(text)
    found: Summary = filapol(f"fit {folder}/fit.toml {options}")["fit"]
    return found


def rows_of(table: str, **wanted: str) -> list[dict[str, str]]:
    with open(REFERENCE / table) as file:
        return [row for row in csv.DictReader(file) if wanted.items() <= row.items()]


def pom1_with_exact_errors(folder: Path) -> Path:
    """Writes the fit of the paper's model to the Pom1 curves, with SD / √cells as their errors."""
    for name, cells in (("profile.csv", 196), ("whole_tip.csv", 13), ("half_tip.csv", 1)):
        header, *lines = (POM1 / name).read_text().splitlines()
        rows = [map(float, line.split(",")) for line in lines]
        write_table(folder / name, header, [(x, y, sd / cells**0.5) for x, y, sd in rows])
    (folder / "pom1.toml").write_text(re.sub("replicates.*", "", (POM1 / "all.toml").read_text()))
    return folder / "pom1.toml"


def pom1(targets: Targets, folder: Path) -> None:
    """The reference is from finite elements and SciPy, and takes the errors as exact."""
    found = filapol(f"fit {pom1_with_exact_errors(folder)}")["fit"]
    for key, best, ends in (("D_M", 0.0631, (0.0479, 0.0840)), ("k_MB", 0.0645, (0.0492, 0.0858))):
        entry = found["parameters"][key]
        targets.at_most(f"Pom1: {key}, off the reference", abs(entry["value"] / best - 1), 0.01)
        off = max(abs(end / wanted - 1) for end, wanted in zip(entry["interval"], ends))
        targets.at_most("    its interval", off, 0.03)
    targets.at_most("    chi-square", abs(found["chi_square"] - 129.0), 0.5)
    seconds = measure(f"fit {POM1}/all.toml --threads 2 -o {folder}/out").seconds
    targets.at_most("    seconds on two cores, with the report", seconds, 60)


def curves_of(case: str, folder: Path) -> str:
    """Writes the reference's scans and recoveries as tables, and returns their [[data]]."""
    text = ""
    scans = rows_of("scans.csv", case=case)
    for kind, blur in sorted({(row["compartment"], row["blur"]) for row in scans}):
        rows = rows_of("scans.csv", case=case, compartment=kind, blur=blur)
        name = f"{kind}-{blur}.csv"
        write_table(folder / name, "x (um),y", [(row["position"], row["value"]) for row in rows])
        text += f'[[data]]\nfile = "{name}"\nkind = "{kind}"\nblur = {blur}\n'
    rows = rows_of("rod_recovery.csv", case=case)
    for part in ("whole", "half") if rows else ():
        write_table(folder / f"{part}.csv", "time,y", [(row["time"], row[part]) for row in rows])
        text += (f'[[data]]\nfile = "{part}.csv"\nkind = "recovery"\n'
                 f'bleach = {rows[0]["bleach"]}\nhalf = {str(part == "half").lower()}\n')
    return text


def noise_free(targets: Targets, folder: Path, case: str, free: Sequence[str]) -> None:
    """From one start, in which each key is ten times too large, or too small."""
    truth = filapol(f"solve {case}")["parameters"]
    worst = 0.0
    for factors in itertools.product((0.1, 10), repeat=len(free)):
        text = f'base = "{case}"\n[parameters]\n'
        text += "".join(f"{key} = {truth[key] * factor}\n" for key, factor in zip(free, factors))
        text += "[fit]\n" + "".join(f"{k} = [{truth[k] / 50}, {truth[k] * 200}]\n" for k in free)
        found = fit(folder, text + curves_of(case, folder), "--starts 1")["parameters"]
        worst = max(worst, *(abs(found[key]["value"] / truth[key] - 1) for key in free))
    targets.at_most(f"{case}: {', '.join(free)} from noise-free curves, off by", worst, 0.001)


def coverage(targets: Targets, folder: Path, with_errors: bool, runs: int = 200) -> None:
    """Of D_M and the blur, from a Pom1 profile with 3% of noise on a background."""
    scan = filapol("solve pom1 --scan membrane=-5:5:41 --blur 0.3")["scans"]["membrane"]
    peak = max(scan["value"])
    text = ('base = "pom1"\n[fit]\nD_M = [0.001, 10]\n[[data]]\nfile = "noisy.csv"\n'
            'kind = "membrane"\nblur = "fit"\noffset = "fit"\n')
    covered = {"D_M": 0, "blur": 0}
    for seed in range(runs):
        noise = random.Random(seed)
        rows = [(x, 0.1 + value / peak + noise.gauss(0, 0.03), 0.03)[:2 + with_errors]
                for x, value in zip(scan["position"], scan["value"])]
        write_table(folder / "noisy.csv", "x,y,error" if with_errors else "x,y", rows)
        found = fit(folder, text)
        for key, truth, entry in (("D_M", 0.1, found["parameters"]["D_M"]),
                                  ("blur", 0.3, found["data"][0]["blur"])):
            covered[key] += entry["interval"][0] <= truth <= entry["interval"][1]
    for key, count in covered.items():
        label = f"{runs} profiles {'with' if with_errors else 'without'} errors: {key} covered, %"
        targets.between(label, 100 * count / runs, 90, 99)


def main(targets: Targets) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        pom1(targets, folder)
        noise_free(targets, folder, "pom1", ("D_M", "k_MB"))
        noise_free(targets, folder, "tea1", ("D_M", "k_MB", "v_F"))
        noise_free(targets, folder, "baseline", ("D_M", "v_F", "k_FB"))
        noise_free(targets, folder, "binding", ("D_M", "D_F"))
        for with_errors in (True, False):
            coverage(targets, folder, with_errors)


if __name__ == "__main__":
    Targets.run(main)
