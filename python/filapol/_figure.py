"""A figure of a result."""

from __future__ import annotations

import json
import os
import pathlib
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _core
from ._native import turns
from ._values import Path, path_bytes

if TYPE_CHECKING:
    import matplotlib.axes


class _PartOfResult:
    """A slot keeps the result out of a figure's fields, and of what `vars` gives."""

    __slots__ = ("_result",)
    _result: _core.Result


@dataclass(frozen=True)
class Figure(_PartOfResult):
    """A figure of the report. A notebook shows it."""

    name: str
    title: str
    caption: str
    svg: str = field(repr=False)

    def save(self, path: Path) -> None:
        """Writes it as .pdf or .png, 85 mm wide, or as .svg."""
        file = pathlib.Path(os.fsdecode(path_bytes(path, "save")))
        if not file.suffix:
            raise ValueError(f"save: {str(file)!r} has no extension. Add .pdf, .png or .svg.")
        if file.suffix == ".svg" and not hasattr(self, "_result"):
            file.write_text(self.svg, encoding="utf-8")
        else:
            file.write_bytes(turns.call(self._source().picture, self.name, file.suffix[1:]))

    def plot(self, ax: matplotlib.axes.Axes | None = None, **style: Any) -> matplotlib.axes.Axes:
        """Draws it on matplotlib's axes, by default the current ones, and returns those.

            >>> wild_type.figures["scan-membrane"].plot(ax, label="wild type")
            >>> mutant.figures["scan-membrane"].plot(ax, label="mutant", color="black")

        A `label` goes in front of those that the curves have. Other keywords, such as `color` or
        `linewidth`, replace the style of every curve, bar or map.
        """
        from ._axes import draw  # which needs matplotlib
        return draw(json.loads(turns.call(self._source().figure_json, self.name)), ax, style)

    def _source(self) -> _core.Result:
        if not hasattr(self, "_result"):
            raise ValueError("this figure is a copy, which has only its svg. Take it from the "
                             "`figures` of its result.")
        return self._result

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)

    def _repr_svg_(self) -> str:
        return self.svg


def figure_of(result: _core.Result, name: str, title: str, caption: str, svg: str) -> Figure:
    figure = Figure(name, title, caption, svg)
    object.__setattr__(figure, "_result", result)
    return figure
