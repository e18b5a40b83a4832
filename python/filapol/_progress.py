"""What a long call says while it runs."""

import sys
from collections.abc import Callable
from dataclasses import dataclass

from ._native import turns


@dataclass(frozen=True)
class Progress:
    """How far a call has come. `fraction` and `seconds_left` are None while they are not known."""

    seconds: float
    fraction: float | None
    seconds_left: float | None
    line: str

    def __str__(self) -> str:
        return self.line


Watch = bool | Callable[[Progress], object] | None


class Reporter:
    """Is called by the library, and passes that on as the keyword `progress` asks."""

    def __init__(self, watch: Watch) -> None:
        if not (watch is None or isinstance(watch, bool) or callable(watch)):
            raise ValueError(f"progress is True, False or a function, not {watch!r}.")
        self._watch = watch
        self._next_showing = 1.0
        self._width = 0

    def __call__(self, seconds: float, fraction: float | None, left: float | None,
                 line: str) -> None:
        turns.check_exit()
        if callable(self._watch):
            self._watch(Progress(seconds, fraction, left, line))
        elif self._watch is not False and seconds >= self._next_showing and sys.stderr:
            self._show(seconds, line)

    def _show(self, seconds: float, line: str) -> None:
        if sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel"):
            self._next_showing = seconds + 0.25
            self._width = max(self._width, len(line))
            print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)
        elif self._watch:
            self._next_showing = seconds + min(max(seconds, 5), 300)
            print(line, file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
