"""Python's values as the library takes them. It is the library that reads and checks them."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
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
    """Other kinds of array may have a unit, which `tolist` would drop."""
    if type(value).__module__ != "numpy":
        return value
    if hasattr(value, "dtype") and value.dtype.kind in "mM":
        raise ValueError(f"give times as numbers of seconds, not as {value.dtype}.")
    return value.tolist() if hasattr(value, "tolist") else value


def plain(value: Any, name: str) -> _core.Value:
    if isinstance(value, float):
        return value
    value = _from_numpy(value)
    if isinstance(value, (bool, _core.Table, _core.Result)):
        return value
    if isinstance(value, (str, bytes)):
        return value.encode(errors="surrogateescape") if isinstance(value, str) else value
    if isinstance(value, os.PathLike):
        return path_bytes(value, name)
    if isinstance(value, Integral):
        return int(value) if abs(int(value)) < 2**63 else str(value).encode()
    has_unit = hasattr(value, "unit") or hasattr(value, "units")
    if isinstance(value, Iterable) and not isinstance(value, Mapping) and not has_unit:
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


def given(**keywords: Any) -> dict[str, Any]:
    """Those that differ from their defaults."""
    return {name: value for name, value in keywords.items()
            if value is not None and value is not False}


def columns_of(table: Table, name: str) -> list[tuple[str, list[float], list[str]]]:
    """Each has a heading, and either numbers or texts."""
    return [_column(heading, cells, name) for heading, cells in _columns(table, name)]


def _index_of(frame: Any) -> list[tuple[object, Any]]:
    """Whole numbers without a name only count the rows. Any other index is a column."""
    levels = map(frame.index.get_level_values, range(frame.index.nlevels))
    return [(level.name or ("position" if level.dtype.kind == "f" else "label"), level)
            for level in levels
            if (level.name not in frame if level.name else level.dtype.kind not in "iu")]


def _columns(table: Table, name: str) -> list[tuple[object, Any]]:
    if hasattr(table, "to_frame"):  # a series, whose index holds the positions
        return [(table.index.name, table.index), (table.name, table)]
    if hasattr(table, "reset_index"):
        return _index_of(table) + list(table.items())
    if isinstance(table, Mapping):
        return list(table.items())
    if fields := getattr(getattr(table, "dtype", None), "names", None):
        return [(field, table[field]) for field in fields]
    if getattr(table, "ndim", None) == 2:
        return [(None, cells) for cells in table.T]
    if isinstance(table, (tuple, list)):
        return [(None, cells) for cells in table]
    raise ValueError(f"{name} needs a path, a data frame, a dict or a tuple of columns, or a 2D "
                     f"array, not {type(table).__name__}.")


def _column(heading: object, cells: Any, name: str) -> tuple[str, list[float], list[str]]:
    if is_path(cells) or isinstance(cells, Mapping) or not isinstance(cells, Iterable):
        raise ValueError(f"{name}: a column is a list or an array, not {cells!r}.")
    missing = ("NoneType", "NAType", "MaskedConstant")
    items = [math.nan if type(cell).__name__ in missing else _from_numpy(cell) for cell in cells]
    title = "" if heading is None or isinstance(heading, Real) else str(heading)
    if all(isinstance(item, float) or (type(item) is int and abs(item) < 2**53) for item in items):
        return title, items, []
    return title, [], ["" if isinstance(item, float) and math.isnan(item) else str(item)
                       for item in items]
