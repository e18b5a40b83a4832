"""A function for each command. Further keywords change the keys of the case, as --set does."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

from . import _core
from ._case import CaseLike, native_case
from ._data import Data
from ._native import turns
from ._progress import Reporter, Watch
from ._result import Result
from ._values import (ByKey, Path, Quantity, Table, Values, columns_of, flattened, given, is_path,
                      path_bytes)

Formats = str | Iterable[str] | None


def _run(command: Callable[..., _core.Result], progress: Watch, *arguments: object) -> Result:
    reporter = Reporter(progress)
    try:
        result = Result(turns.call(command, *arguments, reporter))
    finally:
        reporter.clear()
    result._warn()
    return result


def _options(arguments: dict[str, Any], *others: str) -> dict[str, _core.Value]:
    """From the `locals()` of a function below: each keyword but `others` is an option or a key."""
    options = {name: value._native if isinstance(value, Result) else value
               for name, value in given(**arguments).items()
               if name not in ("case", "progress", "keys", *others)}
    return flattened(arguments.get("keys", {}) | options)


def _run_on_case(command: Callable[..., _core.Result], arguments: dict[str, Any]) -> Result:
    case = native_case(arguments["case"], arguments["keys"])
    return _run(command, arguments["progress"], case, _options(arguments))


def solve(
    case: CaseLike, *,
    tolerance: float | None = None, mesh: str | tuple[int, int] | None = None,
    target: ByKey | None = None, adjust: ByKey | None = None, sensitivity: bool = False,
    stability: bool = False,
    scan: ByKey | None = None, blur: Quantity | None = None, cytosol: Quantity | None = None,
    protein: str | None = None,
    output: Path | None = None, figures: Formats = None, force: bool = False, resume: bool = False,
    progress: Watch = None, **keys: Quantity,
) -> Result:
    """The steady state by finite volumes, with an error bar.

        >>> filapol.solve("baseline", D_B=10, L="5 um").observables["polarization"]
        >>> filapol.solve("pom1", scan={"membrane": "-6:6:121"}, blur="100 nm").scans["membrane"]
        >>> filapol.solve("binding", target={"polarization": 12}, adjust="u_BF").parameters

    tolerance
        The relative error to reach: 1e-6, or 1e-4 with exclusion.
    mesh
        Solves on this one mesh instead, such as (96, 48).
    target, adjust
        Finds where an observable has a value, by changing a key, or {key: (low, high)}.
    sensitivity
        Ranks the parameters by their effect, in the report and in summary["sensitivity"].
    stability
        Gives the growth rates of small disturbances, in summary["stability"] and the table "modes".
    scan, blur
        Positions on the "membrane" or the "filament", and a Gaussian's standard deviation.
    cytosol
        A scan of the membrane also sees this depth of the cytosol behind it.
    protein
        Which of a network's proteins the scans and the summed profiles show, by default the first.
    """
    return _run_on_case(_core.solve, locals())


def exact(
    case: CaseLike, *,
    scan: ByKey | None = None, blur: Quantity | None = None, cytosol: Quantity | None = None,
    output: Path | None = None, figures: Formats = None, force: bool = False, resume: bool = False,
    progress: Watch = None, **keys: Quantity,
) -> Result:
    """The closed form for an infinitely fast cytosol. Its scans are those of `solve`.

        >>> filapol.exact("binding", u_BF=819)
    """
    return _run_on_case(_core.exact, locals())


def simulate(
    case: CaseLike, *,
    method: Literal["fast", "paper"] | None = None, seed: int | None = None,
    threads: int | None = None, precision: float | None = None, duration: Quantity | None = None,
    max_seconds: Quantity | None = None, walkers: int | None = None, bins: int | None = None,
    step: float | None = None, time_step: Quantity | None = None, layer: Quantity | None = None,
    output: Path | None = None, figures: Formats = None, force: bool = False, resume: bool = False,
    progress: Watch = None, **keys: Quantity,
) -> Result:
    """A Monte Carlo of single proteins, to check the solver.

        >>> filapol.simulate("small_box", precision=0.02)

    method
        The "fast" walk, by default, or that of the "paper".
    precision, duration, max_seconds
        It ends at this relative error, by default 0.01, or 0.02 for a declared network; at this
        simulated time; or at this time on the clock.
    walkers, bins
        Independent proteins, 128, and bins along each axis, 50.
    step
        Of the "fast" walk, in ln s, 0.15.
    time_step, layer
        Of the "paper" walk: 1e-6 s, and reaction layers of 0.005 µm.
    """
    return _run_on_case(_core.simulate, locals())


def evolve(
    case: CaseLike, *,
    times: Values | None = None, until: Quantity | None = None, frames: int | None = None,
    initial: Path | Result | None = None, bleach: Quantity | None = None, half: bool = False,
    scan: ByKey | None = None, blur: Quantity | None = None, cytosol: Quantity | None = None,
    protein: str | None = None, tolerance: float | None = None,
    output: Path | None = None, figures: Formats = None, force: bool = False, resume: bool = False,
    progress: Watch = None, **keys: Quantity,
) -> Result:
    """How the spot forms, fades or recovers over time.

        >>> filapol.evolve("baseline", until=50).to_pandas()
        >>> filapol.evolve("pom1", bleach=2.75, half=True, times=[1, 3, 10]).frames[0].membrane

    times, or until and frames
        When the frames are. By default 25 of them cover the process.
    initial
        "bulk", which for a network is its start; "steady"; a Result, or the folder of one.
    bleach, half
        Bleaches the steady membrane this far from one pole, or only half of that patch.
    scan, blur, cytosol, protein
        As for `solve`, at each frame. The protein is also the one that is bleached.
    tolerance
        The relative error to reach: 1e-4, or 1e-3 for an oscillation.
    """
    return _run_on_case(_core.evolve, locals())


def sweep(
    case: CaseLike, *,
    vary: ByKey | None = None, points: Path | Table | None = None,
    method: Literal["solve", "exact"] | None = None, tolerance: float | None = None,
    target: ByKey | None = None, adjust: ByKey | None = None, sensitivity: bool = False,
    plot: str | Iterable[str] | None = None, scan: ByKey | None = None,
    blur: Quantity | None = None, cytosol: Quantity | None = None, protein: str | None = None,
    threads: int | None = None,
    output: Path | None = None, figures: Formats = None, force: bool = False, resume: bool = False,
    progress: Watch = None, **keys: Quantity,
) -> Result:
    """Steady states over ranges, grids or a table of parameters.

        >>> filapol.sweep("baseline", vary={"D_B": [1, 10, 60], "v_F": "0:1:11"}).to_pandas()

    vary
        The values of each key. Several keys make a grid.
    points
        A file, a data frame or a dict, with a column for each key and any columns of labels.
    plot
        Further figures, such as "polarization:power".
    threads
        The cores to use, by default all.

    The other options are those of `solve`. A point that fails has its "status" and "reason" in the
    table, and leaves the result not `ok`.
    """
    if points is not None and not is_path(points):
        points = _core.Table(columns_of(points, "points"))
    return _run_on_case(_core.sweep, locals())


def branch(
    case: CaseLike, *,
    vary: ByKey | None = None, tolerance: float | None = None,
    plot: str | Iterable[str] | None = None,
    output: Path | None = None, figures: Formats = None, force: bool = False, resume: bool = False,
    progress: Watch = None, **keys: Quantity,
) -> Result:
    """A bifurcation diagram: one steady state, followed round its folds as a key changes.

        >>> filapol.branch("wave_pinning", mirror=True, vary={"N": (5600, 4500)}).table("events")

    vary
        One key, with the value to start from and the one to head for. A text such as
        "5600:4500:50" or "0.1:10:log" also sets how fine and how even the steps are.
    tolerance
        The relative error to reach, 1e-4.
    plot
        Further figures, as for `sweep`.
    """
    return _run_on_case(_core.branch, locals())


def optimize(
    case: CaseLike, *,
    maximize: str | None = None, minimize: str | None = None, at_most: ByKey | None = None,
    at_least: ByKey | None = None, free: ByKey | None = None, starts: int | None = None,
    seed: int | None = None, tolerance: float | None = None, threads: int | None = None,
    output: Path | None = None, figures: Formats = None, force: bool = False, resume: bool = False,
    progress: Watch = None, **keys: Quantity,
) -> Result:
    """The best cell within limits, and whole trade-offs.

        >>> filapol.optimize("baseline", maximize="polarization", at_most={"power": [0.01, 0.1, 1]},
        ...                  free={"v_F": (0, 1), "u_BF": (10, 5000)}).to_pandas()

    maximize, minimize
        The observable that should be high, or low. Give one of the two.
    at_most, at_least
        Limits on observables. Several values of one give a front, with a point for each.
    free
        The bounds of each key that may change.
    starts
        Of the optimiser, 8: the case, and others within the bounds.
    tolerance
        As for `solve`.
    """
    return _run_on_case(_core.optimize, locals())


def uncertainty(
    case: CaseLike, *,
    spread: ByKey | None = None, condition: str | None = None, samples: int | None = None,
    scan: ByKey | None = None, blur: Quantity | None = None, cytosol: Quantity | None = None,
    bleach: Quantity | None = None, half: bool = False, times: Values | None = None,
    protein: str | None = None, seed: int | None = None, tolerance: float | None = None,
    threads: int | None = None,
    output: Path | None = None, figures: Formats = None, force: bool = False, resume: bool = False,
    progress: Watch = None, **keys: Quantity,
) -> Result:
    """How far results spread when parameters are roughly known, or fitted.

        >>> filapol.uncertainty("baseline", spread={"D_M": 2, "k_MB": (0.05, 0.2)}).to_pandas()
        >>> filapol.uncertainty(my_fit, condition="mutant", bleach="1 um").to_pandas("bands")

    case
        A case, or a fit or its folder, whose fitted and assumed parameters are then drawn together.
    condition
        Of that fit.
    scan, blur, cytosol, bleach, half, times, protein
        The curves that get a band, as for `evolve`. The scans are of the steady state.
    spread
        For each key, a factor, for a log-normal about the case's value, or the two ends of a
        log-uniform.
    samples
        Each takes two solves, and one for each key; from a fit, one. There are 1024 by default, or
        256 if each has to be fitted again.
    tolerance
        Of each solve, 1e-4.

    Its tables are the quantiles and Sobol indices, the "samples", and the "bands" of the profiles.
    """
    arguments = dict(locals())
    if isinstance(case, (str, os.PathLike)) and _holds_fit(case, spread is not None):
        case = Result(turns.call(_core.open, path_bytes(case, "a fit")))
    if isinstance(case, Result):
        return _run(_core.uncertainty_of_fit, progress, case._native, _options(arguments))
    return _run_on_case(_core.uncertainty, arguments)


def _holds_fit(path: Path, has_spread: bool) -> bool:
    """With a spread, the name of a case means that case, whatever folder has the same name."""
    if os.fspath(path).endswith(".h5"):
        return os.path.isfile(path)
    if not all(os.path.isfile(os.path.join(path, name)) for name in ("fit.toml", "result.h5")):
        return False
    try:
        return not (has_spread and native_case(path, {}))
    except ValueError:
        return True


def converge(
    case: CaseLike, *,
    levels: int | None = None,
    output: Path | None = None, figures: Formats = None, force: bool = False, resume: bool = False,
    progress: Watch = None, **keys: Quantity,
) -> Result:
    """Errors, orders and cost on `levels` meshes: 5 to 11, by default 7.

        >>> filapol.converge("baseline", D_B=1).to_pandas()
    """
    return _run_on_case(_core.converge, locals())


def fit(
    case: CaseLike, *,
    free: Mapping[str, Values] | None = None, data: Data | Iterable[Data] | None = None,
    conditions: Mapping[str, Mapping[str, Values]] | None = None,
    assumed: Mapping[str, float] | None = None,
    starts: int | None = None, seed: int | None = None, tolerance: float | None = None,
    threads: int | None = None,
    output: Path | None = None, figures: Formats = None, force: bool = False, resume: bool = False,
    progress: Watch = None, **keys: Quantity,
) -> Result:
    """Rates and their 95% intervals, from scans and bleach curves.

        >>> filapol.fit("examples/pom1/all.toml").to_pandas()
        >>> filapol.fit("pom1", free={"D_M": (0.001, 10)},
        ...             data=filapol.Data((x, brightness), "membrane", blur="100 nm"))

    case
        A fit file, or else any case together with the next four.
    free
        The bounds of each key to fit. The case's values are the first start.
    data
        One `Data` or several.
    conditions
        For each strain, by name, the keys that differ: a value sets one, and bounds fit it.
    assumed
        For each key that is known only roughly, the factor within which it is.
    starts
        Of the optimiser, 8.
    tolerance
        Of the model's curves, relative to their peaks, 1e-4.

    Its tables are the fitted numbers and predictions, the "curves" of data and model, and what
    single "cells" say. A poor fit is still a result, with warnings. It serves as a case too.
    """
    arguments = dict(locals())
    native = native_case(case, keys)
    options = _options(arguments, "free", "data", "conditions", "assumed")
    if free is None and data is None and conditions is None and assumed is None:
        return _run(_core.fit, progress, native, options)
    options |= _study_tables({} if conditions is None else conditions,
                             {} if assumed is None else assumed)
    sets = [] if data is None else list(data) if isinstance(data, Iterable) else [data]
    if not all(isinstance(entry, Data) for entry in sets):
        raise ValueError('say what each table holds, as in data=filapol.Data(table, "membrane").')
    if not isinstance(free, Mapping | None):
        raise ValueError('free needs the bounds of each key, as in free={"D_M": (0.001, 10)}.')
    return _run(_core.fit_data, progress, native, flattened(free or {}),
                [entry._native() for entry in sets], options)


def _study_tables(conditions: Mapping[str, Mapping[str, Values]],
                  assumed: Mapping[str, float]) -> dict[str, _core.Value]:
    if not (isinstance(conditions, Mapping) and isinstance(assumed, Mapping)
            and all(isinstance(keys, Mapping) for keys in conditions.values())):
        raise ValueError('give dicts, as in conditions={"mutant": {"k_off": (0.001, 1)}} and '
                         'assumed={"u_on": 10}.')
    # An empty list stands for a condition without keys.
    return flattened({"assumed": assumed}
                     | {f"conditions.{name}": keys or [] for name, keys in conditions.items()})


def compare(
    *results: Result | Path | Mapping[str, Result | Path], plot: str | Iterable[str] | None = None,
    output: Path | None = None, figures: Formats = None, force: bool = False,
) -> Result:
    """Results side by side, with ratios. Fits of the same data get a table "ranking".

        >>> filapol.compare({"wild type": filapol.solve("pom1"), "mutant": "results/mutant"})

    Each is a Result or a folder. Without a dict to name them, they go by their titles or folders.
    `plot` is that of `sweep`.
    """
    if len(results) == 1 and isinstance(results[0], (list, tuple)):
        raise ValueError("give the results one by one, as in compare(*results).")
    options = _options(locals(), "results")
    folders = [entry for entry in results if isinstance(entry, (str, os.PathLike))]
    if len(folders) == len(results):
        native = turns.call(_core.compare_folders, [path_bytes(f, "compare") for f in folders],
                            options)
    else:
        named = [pair for entry in results for pair in _named(entry)]
        names = [name for name, _ in named]
        native = turns.call(_core.compare, [
            (name if names.count(name) == 1 else f"{number}: {name}", result._native)
            for number, (name, result) in enumerate(named, 1)], options)
    comparison = Result(native)
    comparison._warn()
    return comparison


def _named(entry: Result | Path | Mapping[str, Result | Path]) -> list[tuple[str, Result]]:
    if isinstance(entry, Mapping):
        return [(str(name), _named(result)[0][1]) for name, result in entry.items()]
    if isinstance(entry, Result):
        return [(entry.title, entry)]
    stored = Result(turns.call(_core.open, path_bytes(entry, "compare")))
    return [(os.path.basename(os.path.abspath(entry)), stored)]


def validate(
    *, quick: bool = False, threads: int | None = None, output: Path | None = None,
    figures: Formats = None, force: bool = False, progress: Watch = None,
) -> Result:
    """Checks this build and recomputes the paper, in a few minutes or a `quick` one.

        >>> assert filapol.validate(quick=True).ok
    """
    return _run(_core.validate, progress, _options(locals()))


def open(path: Path) -> Result:
    """Reads a result folder, or its result.h5, into memory, and issues its warnings.

        >>> filapol.open("results/baseline-solve-1").membrane.density
    """
    result = Result(turns.call(_core.open, path_bytes(path, "open")))
    result._warn()
    return result
