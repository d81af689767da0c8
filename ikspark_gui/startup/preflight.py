"""Finding out, before Qt aborts with a misleading line, that no window can be opened."""

import ctypes
import os
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from ikspark_gui.startup.linux_libraries import LIBRARIES

_WITHOUT_A_WINDOW = "'ikspark solve' works without one"
_SEARCH_SYSTEM32 = 0x800  # a flag of Windows' LoadLibraryEx


class CannotStart(Exception):
    """The command cannot go on. Its text says why, and what the user can do."""


def prepare_for_qt() -> None:
    """Make the choices that must precede the first import of Qt."""
    os.environ["QT_API"] = "pyside6"
    if sys.platform == "win32":
        # Qt 6.10 and later need Windows' own ICU. Anaconda has another under the same name, but a
        # library that is already loaded is not searched for again.
        with suppress(OSError):
            ctypes.CDLL("icuuc.dll", winmode=_SEARCH_SYSTEM32)


def library_advice(error: Exception) -> str:
    """A message for a library that failed to load with `error`, with this system's remedy."""
    if isinstance(error, ModuleNotFoundError):
        remedy = "Install IKSPARK again."
    elif sys.platform == "win32":
        remedy = (
            "Anaconda's libraries can clash with Qt's: install IKSPARK with a Python from uv or "
            "python.org instead. Otherwise, install the Microsoft Visual C++ Redistributable."
        )
    elif sys.platform == "darwin":
        remedy = "Update macOS, then install IKSPARK again."
    else:
        remedy = f"On Debian or Ubuntu: sudo apt-get install {' '.join(LIBRARIES.values())}"
    return f"A library that the window needs is missing: {str(error).rstrip('.')}. {remedy}"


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
        return library_advice(error)
    xlib.XOpenDisplay.restype = ctypes.c_void_p
    # The connection is left open: a bare X server resets when its last client leaves.
    if not xlib.XOpenDisplay(None):
        return f"The display '{display}' cannot be opened for a window; {_WITHOUT_A_WINDOW}."
    return None
