"""Measurements to fit."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal

from . import _core
from ._values import (Path, Quantity, Table, Values, columns_of, flattened, given,
                      is_indexed_by_row, is_path, path_bytes)


class Data:
    """A scan, a bleach curve or a kymograph, as a [[data]] of a fit file describes it.

        >>> filapol.Data((x, brightness, error), "membrane", blur="fit", shift="fit")
        >>> filapol.Data(frame, "recovery", bleach="2.75 um", columns=["t [s]", "mean"])

    table
        A file, a data frame, a dict or a tuple of columns, or a 2D array with a row for each
        point. The columns are the position or time, the value, and if there is one, its error.
        The points may come in any order. Bare positions are in µm or s, headings may carry
        other units, and NaN is an empty cell. The numbers are copied at once. A pattern such as
        "mutant/*.csv", or a list or a dict of files, frames or tuples of columns, has a table
        for each cell.
    kind
        A scan along the "membrane" or the "filament", the "recovery" from a bleach, or a
        "kymograph": a frame with times as its index and positions as its columns, or a 2D array
        that has them in its first column and row, or else needs `interval` and `pixel`.
    name, labels
        For the tables and figures: of the data set, and of each of its cells.
    condition
        The name of one of the fit's conditions.
    protein
        Which of a network's proteins was imaged, by default the first.
    bleach, half
        Of a recovery: how far from the pole the bleach reaches, and whether it hit one half.
    blur, shift, scale, offset
        A number, "fit", or for the first two a pair of bounds. The data are compared with
        offset + scale × model(position − shift). The name of another data set shares its number.
    cytosol, depth
        The same, for the depth of cytosol that a scan sees, and the share of its patch that a
        kymograph's bleach hides.
    mobile_fraction
        Of a recovery: a number or "fit". By default it is 1, unless the data say otherwise.
    normalised
        "double" or "full scale", for a recovery that has been normalised so, as by easyFRAP.
        For a kymograph, "single", "double" or False.
    flip
        The scan was drawn from the other end.
    parameters
        What differs for this data set. A pair of bounds fits a parameter to this data set alone.
    columns, replicates, pixel, interval, range, background, whole_cell, prebleach, transpose,
    bleach_time, background_level
        How the table is read, as for a file. Columns are numbered from 1.
    """

    def __init__(
        self, table: Path | Table,
        kind: Literal["membrane", "filament", "recovery", "kymograph"], *,
        name: str | None = None, bleach: Quantity | None = None, half: bool | None = None,
        blur: Values | None = None, shift: Values | None = None, scale: Quantity | None = None,
        offset: Quantity | None = None, parameters: Mapping[str, Values] | None = None,
        columns: Sequence[str | int] | None = None, replicates: int | str | None = None,
        pixel: Quantity | None = None, interval: Quantity | None = None,
        range: Values | None = None, background: str | int | None = None,
        whole_cell: str | int | None = None, prebleach: int | None = None,
        mobile_fraction: Quantity | None = None,
        normalised: Literal["single", "double", "full scale", False] | None = None,
        flip: bool | None = None, condition: str | None = None, labels: Sequence[str] | None = None,
        cytosol: Values | None = None, depth: Quantity | None = None, transpose: bool | None = None,
        bleach_time: Quantity | None = None, protein: str | None = None,
        background_level: float | None = None,
    ) -> None:
        keys = {key: value for key, value in locals().items() if key not in ("self", "table")}
        if isinstance(table, Iterator):  # such as Path.glob, whose order is arbitrary
            table = list(table)
            table = sorted(table) if all(map(is_path, table)) else table
        elif isinstance(table, Mapping) and _has_cells(list(table.values())):
            keys["labels"] = labels or [str(label) for label in table]
            table = list(table.values())
        self._keys = flattened(given(**keys))
        if normalised is False and kind == "kymograph":
            self._keys["normalised"] = False
        has_spacing = pixel is not None or interval is not None
        tables = table if isinstance(table, list) and _has_cells(table) else [table]
        self._tables = [_read(one, kind, has_spacing) for one in tables]

    def _native(self) -> tuple[_core.Value, dict[str, _core.Value]]:
        tables: list[_core.Value] = [one if isinstance(one, bytes) else _core.Table(one)
                                     for one in self._tables]
        return tables[0] if len(tables) == 1 else tables, self._keys


def _has_cells(items: list[Any]) -> bool:
    """Whether these are tables, and not the columns of one."""
    def is_table(item: Any) -> bool:
        has_columns = isinstance(item, tuple) and item and isinstance(item[0], Iterable)
        return bool(is_path(item) or isinstance(item, Mapping) or getattr(item, "ndim", 1) == 2
                    or (has_columns and not isinstance(item[0], str)))
    return len(items) > 0 and all(map(is_table, items))


def _read(table: Path | Table, kind: str,
          has_spacing: bool) -> bytes | list[tuple[str, list[float], list[str]]]:
    if is_path(table):
        return path_bytes(table, "Data")
    if is_indexed_by_row(table) and not has_spacing:
        raise ValueError("Data: the index of this series only counts its rows. Give their "
                         "spacing as `pixel` or `interval`, or pass (positions, series).")
    if kind == "kymograph" and hasattr(table, "columns"):
        table = _with_axes(table)
    return columns_of(table, "Data", "time" if kind == "recovery" else "position")


def _with_axes(frame: Any) -> dict[str, Any]:
    """A kymograph's frame has one axis in its headings, and the other in its index unless its
    first heading is a word."""
    columns = {str(heading): cells.to_numpy() for heading, cells in frame.items()}
    if not re.match(r"\s*[-+.\d]", next(iter(columns), "")):
        return columns
    return {str(frame.index.name or "axis"): frame.index.to_numpy()} | columns
