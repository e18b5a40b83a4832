"""Prepares ParaView's Python for a pipeline, so that no script can take the run down with it."""

import functools
import os
import sys
from pathlib import Path
from types import TracebackType
from typing import Any, Callable

from paraview import servermanager, simple
from paraview.catalyst import detail, v2_internals

from filapol_display import ensure_display


class Failed(Exception):
    """Tells the plug-in of an error that has been printed already."""


def start(output: str, names: list[str]) -> None:
    os.environ["FILAPOL_CATALYST_OUTPUT"] = output
    os.environ["FILAPOL_CATALYST_CHANNELS"] = " ".join(names)
    sys.excepthook = _print_once
    setattr(servermanager, "_create_view", _with_display(servermanager._create_view))
    setattr(v2_internals, "import_and_validate", _with_channels(v2_internals.import_and_validate))
    for name in ("import_and_validate", "do_catalyst_initialize"):
        setattr(v2_internals, name, _a_moment_earlier(getattr(v2_internals, name)))
    for name in ("import_and_validate", "do_request_data_description", "do_catalyst_initialize",
                 "do_catalyst_execute", "do_catalyst_finalize"):
        setattr(v2_internals, name, _without_exit(getattr(v2_internals, name)))


def check() -> None:
    if hasattr(sys, "last_value"):
        raise Failed


def channels() -> list[str]:
    """A compartment in which the network has no state has no channel."""
    return os.environ["FILAPOL_CATALYST_CHANNELS"].split()


def output_folder() -> Path:
    folder = Path(os.environ["FILAPOL_CATALYST_OUTPUT"])
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def _print_once(kind: type[BaseException], error: BaseException,
                trace: TracebackType | None) -> None:
    if kind is not Failed:
        sys.__excepthook__(kind, error, trace)


def _with_display(create_view: Callable[..., Any]) -> Callable[..., Any]:
    """ParaView aborts the process if it renders without one. Every view is made through this."""
    @functools.wraps(create_view)
    def guarded(*args: Any, **keywords: Any) -> Any:
        ensure_display()
        return create_view(*args, **keywords)
    return guarded


def _with_channels(load_script: Callable[..., Any]) -> Callable[..., Any]:
    """ParaView names a source after its file, and such a pipeline would run on nothing."""
    @functools.wraps(load_script)
    def guarded(*args: Any) -> Any:
        script = load_script(*args)
        names = [name for name, _ in simple.GetSources()]
        if names and not any(detail.IsInsituInput(name) for name in names):
            choices = " or ".join(", ".join(channels()).rsplit(", ", 1))
            raise NameError(f"none of the sources {names} is a channel. Set a source's "
                            f"registrationName to {choices}.")
        return script
    return guarded


def _a_moment_earlier(set_up: Callable[..., Any]) -> Callable[..., Any]:
    """A script's sources see a time as they are made, and warn unless the first step is later."""
    @functools.wraps(set_up)
    def guarded(*args: Any) -> Any:
        description = detail._get_active_data_description()
        time, step = description.GetTime(), description.GetTimeStep()
        description.SetTimeData(time - 1e-9 * (time or 1), step)
        try:
            return set_up(*args)
        finally:
            description.SetTimeData(time, step)
    return guarded


def _without_exit(call_script: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(call_script)
    def guarded(*args: Any) -> Any:
        try:
            return call_script(*args)
        except SystemExit as request:
            raise RuntimeError(f"the script called exit({request.code!r})") from None
    return guarded
