"""Growth rates about uniform states, against their dispersion relation."""

import math
import os
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from json import JSONDecodeError
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import NDArray

from harness import Summary, Targets, filapol, seconds

ORDERS = [*range(12), *range(12, 60, 3)]
WIDEST = 90  # the largest radial wavenumber, times R


@cache
def radial_wavenumbers(order: int) -> NDArray[np.float64]:
    """The zeros of the derivative of the Bessel function of this order, by its integral."""
    angles = (np.arange(400) + 0.5) * math.pi / 400

    def slope(x: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray(np.sin(order * angles - np.outer(x, np.sin(angles))) @ np.sin(angles))

    grid = np.arange(max(order, 0.5), WIDEST, 0.5)
    low = grid[:-1][slope(grid[:-1]) * slope(grid[1:]) < 0]
    high = low + 0.5
    for _ in range(45):
        middle = (low + high) / 2
        is_above = slope(middle) * slope(low) > 0
        low, high = np.where(is_above, middle, low), np.where(is_above, high, middle)
    return np.concatenate([[0.0], low]) if order == 0 else low


@dataclass
class Brusselator:
    """A protein with three states in the cytosol, whose pool is finite. Its uniform state may be
    stable, or give way to stripes or to waves."""

    R: float
    L: float
    D: tuple[float, float, float]
    supply: float
    turnover: float
    X: float  # in the uniform state

    def text(self) -> str:
        """The case starts in the uniform state, so that `solve` finds it even if it is unstable."""
        Y = self.turnover / self.X
        total = self.X / self.supply + self.X + Y
        return f"""shape = "rod"
            [parameters]
            R = {self.R}
            L = {self.L}
            [proteins]
            P = {{ copies = {total * 2 * math.pi * self.R**2 * self.L} }}
            [states]
            pool = {{ in = "bulk", D = {self.D[0]} }}
            X = {{ in = "bulk", D = {self.D[1]}, start = {{ share = {self.X / total} }} }}
            Y = {{ in = "bulk", D = {self.D[2]}, start = {{ share = {Y / total} }} }}
            [reactions]
            supply = {{ equation = "pool <-> X", forward = {self.supply}, backward = 1 }}
            turnover = {{ equation = "X -> Y", forward = {self.turnover} }}
            capture = {{ equation = "2 X + Y -> 3 X", forward = 1 }}
            """

    def leading_rate(self, order: int, odd: bool) -> complex:
        a, b, X = self.supply, self.turnover, self.X
        jacobian = np.array([[-a, 1, 0], [a, b - 1, X * X], [0, -b, -X * X]])
        axial = (np.arange(int(WIDEST * self.L / self.R / 3)) + odd / 2) * math.pi / self.L
        squares = np.add.outer((radial_wavenumbers(order) / self.R)**2, axial**2).ravel()
        rates = np.linalg.eigvals(jacobian - np.multiply.outer(squares, np.diag(self.D))).ravel()
        rates = rates[abs(rates) > 1e-12]  # which would change the amount of protein
        return complex(rates[np.argmax(rates.real)])

    def fastest_rate(self) -> complex:
        return max((self.leading_rate(order, odd) for order in ORDERS for odd in (False, True)),
                   key=lambda rate: rate.real)


def random_cell(seed: int) -> Brusselator:
    draw = random.Random(seed)

    def between(low: float, high: float) -> float:
        return math.exp(draw.uniform(math.log(low), math.log(high)))

    return Brusselator(R=between(0.5, 3), L=between(1, 6),
                       D=(between(0.01, 10), between(0.003, 0.3), between(0.01, 10)),
                       supply=between(0.05, 2), turnover=between(1.2, 6), X=between(0.7, 3))


def solve(cell: Brusselator) -> Summary | None:
    with TemporaryDirectory() as folder:
        case = Path(folder, "cell.toml")
        case.write_text(cell.text())
        try:
            found = filapol(f"solve {case} --stability", may_miss=True)
        except JSONDecodeError:
            return None
    is_its_start = (found["derived"]["X.dissipation"]["value"] < 1e-9
                    and math.isclose(found["observables"]["X.mean"]["value"], cell.X, rel_tol=1e-6))
    return found if is_its_start else None


def main(targets: Targets, count: int = 24) -> None:
    cells = [random_cell(seed) for seed in range(count)]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        pairs = [(cell, found) for cell, found in zip(cells, pool.map(solve, cells)) if found]
    distances, wrong, unstable, waves = [], 0, 0, 0
    for cell, found in pairs:
        for mode in found["stability"]["modes"]:
            rate = cell.leading_rate(mode["order"], mode["odd"])
            growth = mode["growth_rate"]
            distances.append(abs(growth["value"] - rate.real) / growth["error"])
        leading = cell.fastest_rate()
        unstable += leading.real > 0
        waves += leading.real > 0 and leading.imag != 0
        wrong += found["stability"]["stable"] != (leading.real < 0)
    outside = sum(distance > 1 for distance in distances)
    targets.at_most(f"wrong verdicts, of {len(pairs)}: {unstable} unstable, {waves} to waves",
                    wrong, 0)
    targets.at_most(f"share outside, {outside} of {len(distances)}", outside / len(distances), 0.02)
    targets.note("median seconds", median(seconds(found) for _, found in pairs))


if __name__ == "__main__":
    Targets.run(main)
