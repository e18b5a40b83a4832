"""Calls into the library: whose turn it is, and what their errors and warnings become."""

import atexit
import os
import re
import sys
import threading
import time
import warnings
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


class ResultWarning(UserWarning):
    """Something that whoever reads a result has to know. Its `code` is for scripts."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.code = code


def warn(warning: ResultWarning) -> None:
    """Blames the line that has called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


class Turns:
    """The library serves one thread at a time. The others wait here, where Ctrl-C reaches them."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._reading: list[None] = []  # an entry for each `read` under way
        self._exiting = False
        self._forking = threading.local()
        atexit.register(self._end_other_calls)
        os.register_at_fork(before=self._hold_for_fork, after_in_parent=self._release_after_fork,
                            after_in_child=self._start_afresh)

    def call(self, function: Callable[..., T], *arguments: object) -> T:
        with self._lock:
            self.check_exit()
            try:
                return function(*arguments)
            except ValueError as error:
                _name_keywords(error)
                raise

    def read(self, function: Callable[[], T]) -> T:
        """For what releases the GIL, but needs no turn."""
        self._reading.append(None)
        try:
            self.check_exit()
            return function()
        finally:
            self._reading.pop()

    def check_exit(self) -> None:
        if self._exiting and threading.current_thread() is not threading.main_thread():
            raise SystemExit

    def _end_other_calls(self) -> None:
        """A daemon thread that Python ended within the library would abort the process."""
        self._exiting = True
        with self._lock:
            while self._reading:
                time.sleep(0.001)

    def _hold_for_fork(self) -> None:
        """A child that is forked in the middle of a call can make none, so short ones end first."""
        self._forking.holds_lock = self._lock.acquire(timeout=2)

    def _release_after_fork(self) -> None:
        if getattr(self._forking, "holds_lock", False):
            self._lock.release()

    def _start_afresh(self) -> None:
        self._lock = threading.RLock()
        self._reading = []


def _name_keywords(error: ValueError) -> None:
    """Messages speak of the program's options."""
    options = dict.fromkeys(re.findall(r"(?<!\S)--([a-z][-a-z]+)", str(error)))
    keywords = [f"--{option} is {option.replace('-', '_')}="
                for option in options if option not in ("set", "help", "no-files")]
    if keywords and not hasattr(error, "__notes__"):
        error.add_note(f"In Python, {', and '.join(keywords)}.")


turns = Turns()
