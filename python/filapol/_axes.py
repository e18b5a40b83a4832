"""Draws a figure, as model/figure.h describes it, on matplotlib's axes."""

from __future__ import annotations

import re
from typing import Any

import numpy
from matplotlib import cbook, colors, lines, ticker
from matplotlib.axes import Axes

from ._parts import Array

Json = dict[str, Any]

INK = "#222222"
SIGNED = colors.LinearSegmentedColormap.from_list(
    "signed", [(0, "#08519C"), (0.498, "#C6DBEF"), (0.502, "#FDD0A2"), (1, "#B33C00")])
STROKES: dict[str, Json] = {
    "solid": {},
    "dashed": {"linestyle": "--"},
    "dotted": {"linestyle": ":"},
    "points": {"linestyle": "none", "markersize": 4, "fillstyle": "none"},
    "joined_points": {"marker": "o", "markersize": 3},
    "dots": {"linestyle": "none", "marker": "o"},
}


def draw(figure: Json, ax: Axes | None, style: Json) -> Axes:
    if ax is None:
        from matplotlib import pyplot
        ax = pyplot.gca()
    style = cbook.normalize_kwargs(style, lines.Line2D)
    label = style.pop("label", None)
    prefix = "" if label is None else str(label)
    if "diagram" in figure:
        _draw_diagram(figure, ax)
        return ax
    if rows := _rows_of(figure):
        _name_rows(ax, rows)
    if "map" in figure:
        _draw_map(figure, ax, style)
    if "bars" in figure:
        _draw_bars(figure, ax, prefix, style)
    for curve in figure.get("curves", []):
        _draw_curve(curve, ax, _label(prefix, curve["label"]),
                    {"color": _colour(figure, curve["colour"])} | style)
    for tag in figure.get("tags", []):
        ax.annotate(_typeset(tag["text"]), (tag["x"], tag["y"]), (4, 3),
                    textcoords="offset points", fontsize="small")
    for mark in figure.get("marks", []):
        ax.axvline(mark["x"], color="grey", linestyle=":", label=_label("", mark["text"]))
    if "curves" in figure and not rows:  # This keeps rounding noise from filling the axis.
        ax.update_datalim([(0, y) for y in figure["shown"]], updatex=False)
    for name in "xy":
        _set_axis(ax, name, figure.get(name, {}))
    _add_legend(ax)
    return ax


def _numbers(values: list[float | str]) -> Array:
    return numpy.array([numpy.nan if isinstance(value, str) else value for value in values], float)


def _colour(figure: Json, number: int) -> str:
    palette = figure["palette"]
    return INK if number < 0 else f"#{palette[number % len(palette)]:06X}"


def _typeset(text: str) -> str:
    """Text stays text, except that a symbol such as u_BF gets its subscript."""
    plain = text.replace("$", r"\$").replace("k_BT", "k_B\0T")
    return re.sub(r"(?a)\b(\w)_([A-Z]+)\b", r"\1$_\\mathrm{\2}$", plain).replace("\0", "")


def _label(prefix: str, own: str) -> str:
    label = _typeset(", ".join(part for part in (prefix, own) if part))
    return " " + label if label.startswith("_") else label  # or a legend would skip it


def _draw_curve(curve: Json, ax: Axes, label: str, style: Json) -> None:
    x, y, error = (_numbers(curve[name]) for name in ("x", "y", "error"))
    if curve["stroke"] == "points":
        style = {"marker": "os^D"[max(curve["colour"], 0) % 4]} | style
    if curve["stroke"] == "band":
        ax.fill_between(x, y, _numbers(curve["upper"]), color=style["color"], alpha=0.3,
                        linewidth=0, label=label)
    elif curve["stroke"] == "points" and error.size:
        dots = {"linestyle": "none", "markersize": 2.5, "elinewidth": 0.8}
        ax.errorbar(x, y, abs(error), label=label, **dots | style)
    else:
        ax.plot(x, y, label=label, **STROKES[curve["stroke"]] | style)


def _draw_bars(figure: Json, ax: Axes, prefix: str, style: Json) -> None:
    for row, bar in enumerate(figure["bars"], 1):
        value, error = _numbers([bar["value"], bar["error"]])
        ax.barh(row, value, xerr=error if figure.get("whiskers") else None,
                label=_label(prefix, bar["kind"]),
                **{"color": _colour(figure, bar["colour"])} | style)
    ax.axvline(0, color=INK, linewidth=0.8)


def _draw_map(figure: Json, ax: Axes, style: Json) -> None:
    heat_map, signed = figure["map"], figure.get("signed_scale")
    x, y = _numbers(heat_map["x_edges"]), _numbers(heat_map["y_edges"])
    values = _numbers(heat_map["values"]).reshape(y.size - 1, x.size - 1)
    usual = {"cmap": SIGNED if signed else "viridis", "rasterized": True}
    if not {"vmin", "vmax"} & style.keys():
        unsigned = colors.LogNorm if heat_map["colour"]["logarithmic"] else colors.Normalize
        usual["norm"] = (colors.AsinhNorm(signed["unit"], -signed["reach"], signed["reach"])
                         if signed else unsigned(*figure["shown"]))
    cells = ax.pcolormesh(x, y, values, **usual | style)
    ax.set_facecolor("#B0B0B0")
    bar = ax.figure.colorbar(cells, ax=ax, label=_typeset(heat_map["colour"]["label"]))
    if not signed:
        return
    levels = numpy.array([tick["value"] for tick in signed["ticks"]])
    if isinstance(cells.norm, colors.AsinhNorm):
        bar.set_ticks(levels, labels=[tick["label"] for tick in signed["ticks"]])
        bar.minorticks_off()
    if heat_map["x"]:
        ax.contour(heat_map["x"], heat_map["y"], numpy.arcsinh(values / signed["unit"]),
                   numpy.arcsinh(levels / signed["unit"]), colors=INK, linestyles="-",
                   linewidths=[0.4 if level else 1.5 for level in levels])


def _draw_diagram(figure: Json, ax: Axes) -> None:
    """Its text shrinks with the axes, so that nothing overlaps."""
    diagram = figure["diagram"]
    ax.set(xlim=(0, diagram["width"]), ylim=(diagram["height"], 0), aspect="equal")
    ax.set_axis_off()
    ax.apply_aspect()
    points = ax.get_window_extent().width / ax.figure.dpi * 72 / diagram["width"]  # of a pixel
    for arrow in diagram["arrows"]:
        path = [(point["x"], point["y"]) for point in arrow["path"]]
        style = {"color": _colour(figure, 1) if arrow["is_marked"] else INK,
                 "linewidth": points * (3 if arrow["is_marked"] else 1.4)}
        ax.plot(*zip(*path), **style)
        if arrow["has_head"]:
            ax.annotate("", path[-1], path[-4:][0], arrowprops=style | {
                "arrowstyle": "-|>", "mutation_scale": 24 * points, "shrinkA": 0, "shrinkB": 0})
    for box in diagram["boxes"]:
        is_node = "colour" in box
        fill = (1 - 0.3 * (1 - numpy.array(colors.to_rgb(_colour(figure, box["colour"]))))
                if is_node else "white")
        ax.text(box["centre"]["x"], box["centre"]["y"], "\n".join(box["lines"]), parse_math=False,
                ha="center", va="center", fontsize=12 * points,
                bbox={"facecolor": fill, "edgecolor": "grey" if is_node else "none",
                      "linewidth": points, "pad": points * (8 if is_node else 1)})


def _rows_of(figure: Json) -> list[str]:
    return [bar["label"] for bar in figure.get("bars", [])] or figure.get("y", {}).get("names", [])


def _name_rows(ax: Axes, names: list[str]) -> None:
    labels = [_typeset(name) for name in names]
    has_rows = isinstance(ax.yaxis.get_major_locator(), ticker.FixedLocator)
    if has_rows and labels != [text.get_text() for text in ax.get_yticklabels()]:
        raise ValueError("plot: these axes have other rows than this figure, or the same in "
                         "another order. Draw it on axes of its own.")
    ax.set_yticks(range(1, len(names) + 1), labels)
    ax.set_ylim(len(names) + 0.5, 0.5)


def _set_axis(ax: Axes, name: str, axis: Json) -> None:
    """What the figure leaves open stays so, which lets the axes fit further curves."""
    if axis.get("label"):
        ax.set(**{f"{name}label": _typeset(axis["label"])})
    if axis.get("names"):
        return
    if axis.get("logarithmic"):
        ax.set(**{f"{name}scale": "log"})
    if axis.get("counts"):
        ax.locator_params(name, integer=True)
    ax.autoscale_view()
    if "from" in axis or "to" in axis:
        getattr(ax, f"set_{name}lim")(axis.get("from"), axis.get("to"), auto=None)


def _add_legend(ax: Axes) -> None:
    """It names all that is on the axes. Whatever has the same label shares an entry."""
    entries: dict[str, list[Any]] = {}
    for handle, label in zip(*ax.get_legend_handles_labels()):
        entries.setdefault(label, []).append(handle)
    if entries:
        ax.legend([tuple(handles) for handles in entries.values()], list(entries), frameon=False)
