"""Finding out, before Qt aborts with a misleading line, that no window can be opened."""

import ctypes
import os
import sys
from importlib.util import find_spec
from pathlib import Path

_WITHOUT_A_WINDOW = "'ikspark solve' works without one"


def window_obstacle() -> str | None:
    """A sentence saying why no window can be opened, or None."""
    if not sys.platform.startswith("linux"):
        return None
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if platform.startswith(("offscreen", "minimal")):
        return f"QT_QPA_PLATFORM={platform} cannot show the 3D view; unset it, and use xvfb-run."
    if os.environ.get("WAYLAND_DISPLAY") and not platform.startswith("xcb"):
        runtime = Path(os.environ.get("XDG_RUNTIME_DIR", ""))
        if (runtime / os.environ["WAYLAND_DISPLAY"]).exists():
            return None
    if not (display := os.environ.get("DISPLAY")):
        return f"There is no display to open a window on (DISPLAY is not set); {_WITHOUT_A_WINDOW}."
    spec = find_spec("PySide6")
    plugin = Path(spec.origin or "").parent / "Qt/plugins/platforms/libqxcb.so" if spec else None
    try:
        if plugin and plugin.exists():
            ctypes.CDLL(str(plugin))
        xlib = ctypes.CDLL("libX11.so.6")
    except OSError as error:
        return f"A system library that the window needs is missing: {error}."
    xlib.XOpenDisplay.restype = ctypes.c_void_p
    # The connection is left open: a bare X server resets when its last client leaves.
    if not xlib.XOpenDisplay(None):
        return f"The display '{display}' cannot be opened for a window; {_WITHOUT_A_WINDOW}."
    return None
