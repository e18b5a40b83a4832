"""An X display for rendering, on machines that have none."""

import ctypes
import functools
import os
import shutil
import subprocess
import time


def _connect() -> bool:
    """Opens the display that DISPLAY names, for as long as this process lives."""
    open_display = ctypes.CDLL("libX11.so.6").XOpenDisplay
    open_display.restype = ctypes.c_void_p
    return "DISPLAY" in os.environ and open_display(None) is not None


def _start(program: str) -> subprocess.Popen[bytes] | None:
    server = subprocess.Popen(
        [program, "-displayfd", "1", "-screen", "0", "1920x1200x24", "-nolisten", "tcp",
         "-terminate"],
        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
        start_new_session=True)
    assert server.stdout is not None
    number = server.stdout.readline().decode().strip()
    os.environ["DISPLAY"] = ":" + number
    if number and _connect():
        return server
    server.kill()
    return None


@functools.cache
def ensure_display() -> subprocess.Popen[bytes] | None:
    """Starts a virtual one if need be, which ends with this process."""
    if _connect():
        return None
    program = shutil.which("Xvfb")
    if program is None:
        raise RuntimeError("rendering needs a display, and there is none. Install xvfb and "
                           "libgl1-mesa-dri, and filapol will start a virtual one.")
    # The server ends when its last client leaves. Any MPI program that starts just now may be that
    # client, since it probes every display for graphics cards.
    for attempt in range(5):
        if server := _start(program):
            return server
        time.sleep(0.05 * (attempt + os.getpid() % 7))
    raise RuntimeError("Xvfb does not start. Run it by hand to see why, or set DISPLAY.")
