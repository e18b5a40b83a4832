"""An X display for rendering, on machines that have none."""

import ctypes
import functools
import os
import shutil
import subprocess


def _connect() -> bool:
    """Opens the display that DISPLAY names, for as long as this process lives."""
    open_display = ctypes.CDLL("libX11.so.6").XOpenDisplay
    open_display.restype = ctypes.c_void_p
    return "DISPLAY" in os.environ and open_display(None) is not None


@functools.cache
def ensure_display() -> subprocess.Popen[bytes] | None:
    """Starts a virtual one if need be, which ends with this process."""
    if _connect():
        return None
    if shutil.which("Xvfb") is None:
        raise RuntimeError("rendering needs a display, and there is none. Install xvfb and "
                           "libgl1-mesa-dri, and filapol will start a virtual one.")
    server = subprocess.Popen(
        ["Xvfb", "-displayfd", "1", "-screen", "0", "1920x1200x24", "-nolisten", "tcp",
         "-terminate"],
        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
        start_new_session=True)
    assert server.stdout is not None
    os.environ["DISPLAY"] = ":" + server.stdout.readline().decode().strip()
    if not _connect():
        server.kill()
        raise RuntimeError("Xvfb does not start. Run it by hand to see why, or set DISPLAY.")
    return server
