"""Python's values as the library takes them. It is the library that reads and checks them."""

from __future__ import annotations

import datetime
import math
import os
import re
from collections.abc import Iterable, Mapping, Set
from numbers import Integral, Real
from typing import Any, SupportsFloat, TypeAlias

from . import _core

Path: TypeAlias = str | os.PathLike[str]
#: A number in µm and s, or a text with its unit, such as "5 um".
Quantity: TypeAlias = SupportsFloat | str
#: A list or an array, or a text such as "0.1:1000:41:log".
Values: TypeAlias = Quantity | Iterable[Quantity]
#: Something for each key, or that in the words of the command line.
ByKey: TypeAlias = Mapping[str, Values] | str | Iterable[str]
#: A data frame or a series, a mapping of headings to columns, a tuple of columns, or a 2D array.
Table: TypeAlias = Any


def is_path(value: object) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def path_bytes(path: Path, name: str) -> bytes:
    if not is_path(path):
        raise ValueError(f"{name} needs a path, not {type(path).__name__}.")
    encoded = os.fsencode(path)
    if not encoded or b"\0" in encoded:
        raise ValueError(f"{name}: {path!r} is no path.")
    return encoded


def _from_numpy(value: Any) -> Any:
    """Converts only NumPy's own types, since `tolist` would drop the unit of other arrays."""
    if type(value).__module__ != "numpy":
        return value
    if hasattr(value, "dtype") and value.dtype.kind in "mM":
        raise ValueError(f"give times as numbers of seconds, not as {value.dtype}.")
    return value.tolist() if hasattr(value, "tolist") else value


def _is_series(value: object) -> bool:
    return hasattr(value, "to_frame") and hasattr(value, "reindex") and hasattr(value, "index")


def _unit_of(value: object) -> str | None:
    """The unit that astropy, pint or xarray attach to a value.

    In pandas, an attribute `unit` is a label or a time resolution, so only the dtype is asked.
    """
    if type(value).__module__.startswith("pandas"):
        unit = getattr(getattr(value, "dtype", None), "units", None)
    else:
        unit = getattr(value, "unit", getattr(value, "units", None))
    return None if unit is None else str(unit).replace(" ** ", "^")


def _require_no_lost_unit(values: Any, name: str) -> None:
    """A series keeps its name and `attrs` when it is converted, so a unit there may be stale."""
    if not type(values).__module__.startswith("pandas") or not hasattr(values, "name"):
        return
    noted = getattr(values, "attrs", {}).get("units")
    noted = noted.get(values.name) if isinstance(noted, Mapping) else noted
    foreign = r"(?<![A-Za-z])(?<!\d )(min|ms|h|nm|mm|cm|px|pixels|frames)[)\]/]"
    for label in (str(values.name), f"({noted})"):
        if values.dtype.kind in "fiu" and re.search(foreign, f"{label})"):
            raise ValueError(f"{name}: this series is labelled {label!r}, and bare numbers are in "
                             "µm and s. If they are in that unit, convert them, or put it in the "
                             "heading of a data frame. Once converted, pass its .to_numpy().")


def plain(value: Any, name: str) -> _core.Value:
    if isinstance(value, float):
        return value
    if isinstance(value, datetime.timedelta):
        raise ValueError(f"give {name} as numbers of seconds, not as timedeltas.")
    if type(value).__name__ == "MaskedConstant":
        raise ValueError(f"{name} has a masked value. Leave it out, as .compressed() does.")
    value = _from_numpy(value)
    if isinstance(value, (bool, _core.Table, _core.Result)):
        return value
    if isinstance(value, (str, bytes)):
        return value.encode(errors="surrogateescape") if isinstance(value, str) else value
    if isinstance(value, os.PathLike):
        return path_bytes(value, name)
    if isinstance(value, Integral):
        return int(value) if abs(int(value)) < 2**63 else str(value).encode()
    if hasattr(value, "columns") and hasattr(value, "shape"):  # it would iterate over its headings
        if value.shape[1] != 1:
            raise ValueError(f"{name} needs one column, and this table has {value.shape[1]}.")
        value = value[value.columns[0]]
    has_unit = _unit_of(value) is not None
    if isinstance(value, Iterable) and not isinstance(value, Mapping) and not has_unit:
        _require_no_lost_unit(value, name)
        return [plain(item, name) for item in value]
    if isinstance(value, SupportsFloat) and not isinstance(value, complex) and not has_unit:
        return float(value)
    raise ValueError(f'{name} cannot be {value!r}. Give a number, or a text such as "5 um".')


def flattened(keywords: Mapping[str, Any]) -> dict[str, _core.Value]:
    """An option that maps keys to values gets an entry for each, as "vary.D_B"."""
    options = {}
    for name, value in keywords.items():
        if isinstance(value, Mapping):
            options.update({f"{name}.{key}": plain(item, key) for key, item in value.items()})
        else:
            options[name] = path_bytes(value, name) if name == "output" else plain(value, name)
    return options


def entries_of(table: Mapping[str, Any], path: tuple[str, ...] = ()) -> dict[str, _core.Value]:
    """The values within nested tables, by names such as "states.free.D". None leaves a key out."""
    entries: dict[str, _core.Value] = {}
    for key, value in table.items():
        name = ".".join((*path, str(key)))
        if not isinstance(key, str) or "." in key:
            raise ValueError(f"{name}: a name is a text without a dot, and {key!r} is not.")
        if isinstance(value, Mapping) and len(path) < 3:  # a zone is the deepest table
            # An empty state or reaction is passed on, so that it is refused.
            entries.update(entries_of(value, (*path, key)) or ({name: []} if path else {}))
        elif value is not None:
            entries[name] = plain(value, name)
    return entries


def given(**keywords: Any) -> dict[str, Any]:
    """The keywords that are neither None nor False, which are their defaults."""
    return {name: value for name, value in keywords.items()
            if value is not None and value is not False}


def columns_of(table: Table, name: str,
               axis: str = "position") -> list[tuple[str, list[float], list[str]]]:
    """Each column as a heading, and either numbers or texts.

    `axis` is the heading for a frame's index of floats, if that has no name.
    """
    return [_column(heading, cells, name) for heading, cells in _columns(table, name, axis)]


def is_indexed_by_row(table: Table) -> bool:
    """Whether this is a series whose index only counts its rows, as the default one does."""
    if not _is_series(table) or table.index.name or table.index.dtype.kind not in "iu":
        return False
    return any(list(table.index) == list(range(first, first + len(table))) for first in (0, 1))


def _index_of(frame: Any, axis: str) -> list[tuple[object, Any]]:
    """Whole numbers without a name only count the rows. Any other index is a column."""
    levels = map(frame.index.get_level_values, range(frame.index.nlevels))
    return [(level.name or (axis if level.dtype.kind == "f" else "label"), level)
            for level in levels
            if (level.name not in frame if level.name else level.dtype.kind not in "iu")]


def _aligned(columns: list[tuple[object, Any]], name: str) -> list[tuple[object, Any]]:
    """Series are paired by their indexes, as in a frame. An index of names becomes a column."""
    indexes = [cells.index for _, cells in columns if _is_series(cells)]
    if not indexes:
        return columns
    first = indexes[0]
    for index in indexes[1:]:
        can_align = (len(indexes) == len(columns) and first.is_unique and index.is_unique
                     and set(index) == set(first))
        if not index.equals(first) and not can_align:
            raise ValueError(f"{name}: these series have different indexes, so it is not clear "
                             "which values belong together. Join them in one data frame, or pair "
                             "them by position with .to_numpy().")
    aligned = [(heading, cells.reindex(first) if _is_series(cells) else cells)
               for heading, cells in columns]
    has_names = all(isinstance(label, str) for label in first) and all(h for h, _ in columns)
    return aligned + [(first.name or "label", first)] if has_names else aligned


def _columns(table: Table, name: str, axis: str) -> list[tuple[object, Any]]:
    if _is_series(table):  # whose index holds the positions
        return [(table.index.name, table.index), (table.name, table)]
    if hasattr(table, "reset_index"):
        return [(_with_noted_unit(heading, table.attrs), cells)
                for heading, cells in _index_of(table, axis) + list(table.items())]
    if isinstance(table, Mapping):
        for heading, cells in table.items():
            if not re.search(r"[(\[]", str(heading)) and heading != getattr(cells, "name", None):
                _require_no_lost_unit(cells, name)
        return _aligned(list(table.items()), name)
    if fields := getattr(getattr(table, "dtype", None), "names", None):
        return [(field, table[field]) for field in fields]
    if getattr(table, "ndim", None) == 2:
        return [(None, cells) for cells in table.T]
    if isinstance(table, (tuple, list)):
        if len(table) > 1:
            _require_no_lost_unit(table[0], name)  # the positions
        return _aligned([(None, cells) for cells in table], name)
    raise ValueError(f"{name} needs a path, a data frame, a dict or a tuple of columns, or a 2D "
                     f"array, not {type(table).__name__}.")


def _with_noted_unit(heading: object, attrs: Mapping[str, Any]) -> object:
    """Adds the unit that a frame keeps in `attrs`, unless it is one of filapol's own.

    Those need no conversion, and would only change the names of a result's columns.
    """
    unit = attrs["units"].get(heading) if isinstance(attrs.get("units"), Mapping) else None
    ours = {"µm", "um", "s", "nM", "k_BT", "k_B"}
    if unit is None or set(re.findall(r"[A-Za-zµ_%]+", str(unit))) <= ours:
        return heading
    return f"{heading} [{unit}]"


def _cell(cell: Any) -> Any:
    """A cell as a number, with NaN for a missing one, or as something to be read as text."""
    if type(cell).__name__ in ("NoneType", "NAType", "NaTType", "MaskedConstant"):
        return math.nan
    if type(cell).__name__ == "timedelta64":
        return _cell(cell.astype("timedelta64[us]").item())
    if isinstance(cell, datetime.timedelta):
        return f"{cell.total_seconds()} s"
    return _from_numpy(cell)


def _column(heading: object, cells: Any, name: str) -> tuple[str, list[float], list[str]]:
    if is_path(cells) or isinstance(cells, (Mapping, Set)) or not isinstance(cells, Iterable):
        raise ValueError(f"{name}: a column is a list or an array, not {cells!r}.")
    title = "" if heading is None or isinstance(heading, Real) else str(heading)
    if unit := _unit_of(cells):
        title = f"{title or 'column'} [{unit}]"
        cells = next((getattr(cells, bare) for bare in ("magnitude", "value", "values")
                      if hasattr(cells, bare)), cells)
    if hasattr(cells, "columns") or getattr(cells, "ndim", 1) != 1:
        raise ValueError(f"{name}: a column has one dimension, and {title or 'one'} has more.")
    items = [_cell(cell) for cell in cells]
    if all(isinstance(item, float) or (type(item) is int and abs(item) < 2**53) for item in items):
        return title, items, []
    return title, [], ["" if isinstance(item, float) and math.isnan(item) else str(item)
                       for item in items]
