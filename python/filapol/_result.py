"""What a command has found."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from . import _core
from ._figure import Figure, figure_of
from ._native import ResultWarning, turns, warn
from ._parts import (Array, Bulk, Cycle, Estimate, Frame, Profile, array_of, frame_of, profile_of,
                     states_of)
from ._values import Path, path_bytes

if TYPE_CHECKING:
    import pandas

T = TypeVar("T")


class Result:
    """What a command has found. A notebook shows its report, and `print` its text.

    It is held in memory. The profiles of `solve` and `exact` cost many times as much as their
    observables, and so are computed when first needed: by the densities, the figures or `save`.
    """

    def __init__(self, native: _core.Result) -> None:
        self._native = native
        self._kept: dict[str, Any] = {}
        # What has been computed, or never needs to be.
        self._ready = set() if self._may_grow() else {"summary", "profiles"}
        self._warned: set[tuple[str, str]] = set()

    @property
    def command(self) -> str:
        """Such as "solve"."""
        return self._native.command()

    @property
    def title(self) -> str:
        """That of the case."""
        return self._native.title()

    @property
    def ok(self) -> bool:
        """False where the program would exit with 1: a tolerance, a point or a check has failed."""
        return not self._native.failure()

    @property
    def warnings(self) -> list[ResultWarning]:
        """Those issued for it so far, each with its `code` and `message`."""
        return [ResultWarning(message, code) for code, message in self._doubts()]

    @property
    def parameters(self) -> dict[str, float]:
        """In µm and s. Those of a fit are the best ones."""
        return self._native.parameters()

    @property
    def observables(self) -> dict[str, Estimate]:
        """By name, the derived ones included.

        They are those of an evolution's last frame, of the central cell of `uncertainty`, or of the
        best fit. Their errors are numerical: the tables have the spread and the intervals.
        """
        found = self._keep("observables", lambda: {
            name: Estimate(value, error, unit)
            for name, value, error, unit in self._native.observables()})
        if not found:
            raise self._lacks("single observables")
        return dict(found)

    @property
    def summary(self) -> dict[str, Any]:
        """The command's JSON. In it, "inf", "-inf" and "undefined" stand for numbers."""
        if self._may_grow():
            return self._parse_json()
        return self._keep("summary", self._parse_json)

    @property
    def scans(self) -> dict[str, Profile]:
        """By compartment. Those of all points or frames are in the table "scans"."""
        return {name: profile_of(scan) for name, scan in self._native.scans()}

    @property
    def filament(self) -> Profile:
        """Along z, from the membrane."""
        return self._densities().filament

    @property
    def membrane(self) -> Profile:
        """From the axis, over the cap and then along the side of a rod, and any second cap."""
        return self._densities().membrane

    @property
    def bulk(self) -> Bulk:
        """The cytosol."""
        return self._densities().bulk

    @property
    def states(self) -> dict[str, Profile | Bulk]:
        """The density of each state, by name. The paper's are free, carried and bound.

        `filament`, `membrane` and `bulk` are their sums, which are 0 where there is no state.
        """
        found = self._keep("states", lambda: self._fetch("profiles", self._native.states))
        if not found:
            raise self._lacks("densities")
        return states_of(found)

    @property
    def cycles(self) -> list[Cycle]:
        """A basis of those of a declared network, at its `parameters`."""
        return [Cycle(*cycle) for cycle in self._native.cycles()]

    @property
    def frames(self) -> tuple[Frame, ...]:
        """The densities of an evolution. Its observables over time are in the table."""
        return self._keep("frames", lambda: tuple(
            map(frame_of, self._native.frames(), self._native.states_of_frames())))

    @property
    def figures(self) -> dict[str, Figure]:
        """Those of the report, by name."""
        drawn = self._fetch("figures", self._native.figures)
        return {figure[0]: figure_of(self._native, *figure) for figure in drawn}

    @property
    def table_names(self) -> list[str]:
        """For `table` and `to_pandas`. The main one comes first."""
        return self._native.table_names()

    def table(self, name: str | None = None) -> dict[str, Array | list[str]]:
        """A table by column: an array of numbers, with NaN for an empty cell, or a list of texts.

        The main one has a row for each point, frame, fitted number or observable.
        """
        return {column: texts or array_of(numbers)
                for column, numbers, texts, _ in self._columns(name)}

    def to_pandas(self, name: str | None = None) -> pandas.DataFrame:
        """The same as a data frame, whose `attrs` hold the "units" and "warnings".

        A table of observables or fitted numbers has their names as its index.
        """
        import pandas
        name = name or self.table_names[0]
        columns = self._columns(name)
        frame = pandas.DataFrame({column: texts or array_of(numbers).copy()
                                  for column, numbers, texts, _ in columns})
        if name in ("observables", "fit", "uncertainty"):
            frame = frame.set_index("name")
        frame.attrs = {"units": {column: unit for column, _, _, unit in columns if unit},
                       "warnings": [message for _, message in self._doubts()]}
        return frame

    def save(self, folder: Path, *, force: bool = False) -> None:
        """Writes the folder that the program would. `force` replaces a result that is there."""
        path = path_bytes(folder, "save")
        renamed = turns.call(self._native.save, path, bool(force))
        self._warn()
        for line in renamed:
            warn(ResultWarning(line, "file_renamed"))

    def __str__(self) -> str:
        return self._fetch("summary", self._native.text)

    def __repr__(self) -> str:
        return f"<filapol.Result of {self.command}: {self.title!r}{'' if self.ok else ', not ok'}>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self) if printer.indentation else str(self))

    def _repr_html_(self) -> str:
        return self._fetch("figures", self._native.html)

    def __getstate__(self) -> bytes:
        return turns.call(self._native.to_bytes)

    def __setstate__(self, state: bytes) -> None:
        Result.__init__(self, turns.call(_core.Result.from_bytes, state))
        self._warned.update(self._doubts())

    def _doubts(self) -> list[tuple[str, str]]:
        failure = self._native.failure()
        return self._native.warnings() + ([("not_ok", failure)] if failure else [])

    def _warn(self) -> None:
        for code, message in self._doubts():
            if (code, message) not in self._warned:
                self._warned.add((code, message))
                warn(ResultWarning(message, code))

    def _fetch(self, needs: str | None, get: Callable[[], T]) -> T:
        """What is ready can be had while another thread computes."""
        if needs is None or needs in self._ready:
            return turns.read(get)
        found = turns.call(get)
        self._ready.add(needs)
        self._warn()
        return found

    def _may_grow(self) -> bool:
        return self.command in ("solve", "exact")

    def _parse_json(self) -> dict[str, Any]:
        return dict(json.loads(self._fetch("summary", self._native.json)))

    def _keep(self, name: str, make: Callable[[], T]) -> T:
        kept: T = self._kept[name] if name in self._kept else self._kept.setdefault(name, make())
        return kept

    def _columns(self, name: str | None) -> list[tuple[str, bytes, list[str], str]]:
        chosen = name or self.table_names[0]
        needs = "profiles" if chosen in ("membrane", "filament", "bulk") else None
        return self._fetch(needs, lambda: self._native.table(chosen)).columns()

    def _densities(self) -> Frame:
        found = self._keep("densities", lambda: self._fetch("profiles", self._native.densities))
        if found is None:
            raise self._lacks("densities")
        return frame_of(found, [])

    def _lacks(self, what: str) -> AttributeError:
        return AttributeError(f"a result of {self.command} has no {what}. Its numbers are in "
                              "table() and to_pandas().")
