"""Whole studies: two networks against their reference, and coverage when cells differ."""

import multiprocessing
import warnings
from functools import partial
from typing import Any

import filapol
import numpy as np
from numpy.typing import NDArray

from harness import ROOT, Targets

Array = NDArray[np.float64]

CELLS = 8
# A well-mixed cytosol makes each fit quick, and the statistics do not depend on it.
CASE = filapol.Case("pom1_zone", D_B=np.inf)
POSITIONS = np.linspace(-5, 5, 41)
TIMES = np.arange(2.0, 82, 4)
BOUNDS = {"D_M": (0.001, 10), "k_off": (0.001, 1)}
UNSEEN = {"bleach": 1, "times": [4.0]}  # the recovery that is predicted


def pom1_data() -> list[filapol.Data]:
    """The reference takes SD / √cells as exact."""
    def table(name: str, cells: int) -> Array:
        rows = np.loadtxt(ROOT / "examples" / "pom1" / name, delimiter=",", skiprows=1)
        return np.asarray(rows / [1, 1, cells**0.5])
    return [filapol.Data(table("profile.csv", 196), "membrane", blur=0.2, shift="fit",
                         offset="fit"),
            filapol.Data(table("whole_tip.csv", 13), "recovery", bleach=2.75, scale="fit"),
            filapol.Data(table("half_tip.csv", 1), "recovery", bleach=2.75, half=True, scale="fit")]


def networks(targets: Targets) -> None:
    """Against finite elements and SciPy's least squares."""
    free: dict[str, tuple[float, float]] = {**BOUNDS, "width": (0.1, 3)}
    fit = filapol.fit("pom1_zone", free=free, data=pom1_data(), starts=1).summary["fit"]
    targets.at_most("pom1_zone: chi-square, off by", abs(fit["chi_square"] - 108.08), 0.1)
    for key, best, error in (("D_M", 0.0625, 0.139), ("k_off", 0.0668, 0.139),
                             ("width", 0.703, 0.027)):
        entry = fit["parameters"][key]
        targets.at_most(f"    {key}", abs(entry["value"] / best - 1), 0.005)
        targets.at_most("    its error", abs(entry["error"] / entry["value"] / error - 1), 0.03)
    free = {"D_fast": (0.001, 10), "k_off": (0.001, 1), "width": (0.1, 3),
            "k_join": (1e-4, 0.1), "k_leave": (1e-4, 0.1)}
    fit = filapol.fit("pom1_clusters", free=free, data=pom1_data(), starts=1).summary["fit"]
    targets.at_most("pom1_clusters: chi-square", fit["chi_square"], 86.3 + 0.3)


def scan_of(case: filapol.Case, positions: Array) -> Array:
    scan = filapol.solve(case, scan={"membrane": positions}, blur=0.2, tolerance=1e-4)
    return np.asarray(scan.scans["membrane"].density)


def recovery_of(case: filapol.Case, **bleach: Any) -> Array:
    return np.asarray(filapol.evolve(case, tolerance=1e-3, **bleach).table()["recovery"])


def trial(design: str, scatter: float, seed: int) -> list[bool]:
    """Whether each interval and the band cover the population's value, and the model is rejected.

    Each cell has its own D_M, k_off and brightness, and a noise of 3%.
    """
    warnings.simplefilter("ignore")
    random = np.random.default_rng([seed, len(design)])
    truth = CASE.parameters
    scans, recoveries = [], []
    for _ in range(CELLS):
        cell = CASE.replace(**{key: truth[key] * random.lognormal(0, scatter) for key in BOUNDS})
        scan = scan_of(cell, POSITIONS)
        scans.append(random.lognormal(0, 0.3) * random.normal(scan / scan.max(), 0.03))
        recoveries.append(random.normal(recovery_of(cell, bleach=2.75, times=TIMES), 0.03))

    def data_of(kind: Any, axis: Array, curves: list[Array], **keys: Any) -> filapol.Data:
        if "columns" in design:
            return filapol.Data((axis, *curves), kind, replicates="columns", **keys)
        return filapol.Data([(axis, curve) for curve in curves], kind, **keys)

    data = [data_of("membrane", POSITIONS, scans, blur=0.2)] * ("scan" in design)
    data += [data_of("recovery", TIMES, recoveries, bleach=2.75)] * ("recover" in design)
    keys = ["D_M"] * ("scan" in design) + ["k_off"] * ("recover" in design)
    fit = filapol.fit(CASE, free={key: BOUNDS[key] for key in keys}, data=data, starts=1, threads=1)
    found = fit.summary["fit"]
    covered = [low <= truth[key] <= high
               for key in keys for low, high in [found["parameters"][key]["interval"]]]
    # A key that is not fitted scatters too, so only what the data themselves show is predicted.
    asked: dict[str, Any] = UNSEEN if len(keys) == 2 else (
        {"scan": {"membrane": [2.0]}} if "scan" in design else {"bleach": 2.75, "times": [4.0]})
    band = filapol.uncertainty(fit, threads=1, **asked).summary["bands"]
    if "scan" in asked:
        (low,), (high,) = band["membrane"]["2.5"], band["membrane"]["97.5"]
        value = filapol.solve(CASE, **asked).scans["membrane"].density[0]
    else:
        (low,), (high,) = band["recovery"]["2.5"], band["recovery"]["97.5"]
        value = recovery_of(CASE, **asked)[0]
    return [*covered, low <= value <= high, not all(entry["described"] for entry in found["data"])]


def coverage(targets: Targets, design: str, scatter: float, runs: int) -> None:
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        outcomes = pool.map(partial(trial, design, scatter), range(runs))
    *keys, band, rejected = 100 * np.mean(outcomes, axis=0)
    print(f"{CELLS} cells whose rates scatter by {scatter:.0%}: {design}")
    for covered in keys:
        targets.between("    a rate's interval covers, %", covered, 90, 99)
    targets.between("    a prediction's band covers, %", band, 90, 99)
    targets.at_most("    the right model is rejected, %", rejected, 5)


def main(targets: Targets, runs: int = 200) -> None:
    warnings.simplefilter("ignore")
    for design in ("scans in files", "recoveries in columns", "scans and recoveries in files"):
        coverage(targets, design, 0.3, runs)
    coverage(targets, "scans in columns", 0, runs)
    networks(targets)


if __name__ == "__main__":
    Targets.run(main)
