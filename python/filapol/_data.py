"""Measurements to fit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal

from . import _core
from ._values import (Path, Quantity, Table, Values, columns_of, flattened, given,
                      is_indexed_by_row, is_path, path_bytes)


class Data:
    """One scan or bleach curve, as a [[data]] of a fit file describes it.

        >>> filapol.Data((x, brightness, error), "membrane", blur="fit", shift="fit")
        >>> filapol.Data(frame, "recovery", bleach="2.75 um", columns=["t [s]", "mean"])

    table
        A file, a data frame, a dict or a tuple of columns, or a 2D array with a row for each
        point. The columns are the position or time, the value, and if there is one, its error.
        The points may come in any order. Bare positions are in µm or s, headings may carry
        other units, and NaN is an empty cell. The numbers are copied at once.
    kind
        A scan along the "membrane" or the "filament", or the "recovery" from a bleach.
    name
        For the tables and figures.
    bleach, half
        Of a recovery: how far from the pole the bleach reaches, and whether it hit one half.
    blur, shift, scale, offset
        A number, "fit", or for the first two a pair of bounds. The data are compared with
        offset + scale × model(position − shift).
    mobile_fraction
        Of a recovery: a number or "fit". By default it is 1, unless the data say otherwise.
    normalised
        "double" or "full scale", for a recovery that has been normalised so, as by easyFRAP.
    flip
        The scan was drawn from the other end.
    parameters
        What differs in this condition. A pair of bounds frees a key for this data set alone.
    columns, replicates, pixel, interval, range, background, whole_cell, prebleach
        How the table is read, as for a file. Columns are numbered from 1.
    """

    def __init__(
        self, table: Path | Table, kind: Literal["membrane", "filament", "recovery"], *,
        name: str | None = None, bleach: Quantity | None = None, half: bool | None = None,
        blur: Values | None = None, shift: Values | None = None, scale: Quantity | None = None,
        offset: Quantity | None = None, parameters: Mapping[str, Values] | None = None,
        columns: Sequence[str | int] | None = None, replicates: int | str | None = None,
        pixel: Quantity | None = None, interval: Quantity | None = None,
        range: Values | None = None, background: str | int | None = None,
        whole_cell: str | int | None = None, prebleach: int | None = None,
        mobile_fraction: Quantity | None = None,
        normalised: Literal["double", "full scale"] | None = None, flip: bool | None = None,
    ) -> None:
        keys = {key: value for key, value in locals().items() if key not in ("self", "table")}
        self._keys = flattened(given(**keys))
        self._path = path_bytes(table, "Data") if is_path(table) else None
        if is_indexed_by_row(table) and pixel is None and interval is None:
            raise ValueError("Data: the index of this series only counts its rows. Give their "
                             "spacing as `pixel` or `interval`, or pass (positions, series).")
        axis = "time" if kind == "recovery" else "position"
        self._columns = [] if self._path else columns_of(table, "Data", axis)

    def _native(self) -> tuple[_core.Value, dict[str, _core.Value]]:
        return self._path or _core.Table(self._columns), self._keys
