"""Finding a way to draw the 3D view: the graphics driver if it will do, or else software."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass, field, replace
from pathlib import Path

Changes = dict[str, str | None]  # to environment variables; None removes one

_PATIENCE = 60  # seconds; a virus scanner can hold up the first load of Qt
_PROBE = (
    "import sys; sys.path.append(sys.argv[1]); "
    "from ikspark_gui.startup.preflight import prepare_for_qt; prepare_for_qt(); "
    "from ikspark_gui.startup.graphics_probe import print_survey; print_survey()"
)
_SOFTWARE: dict[str, Changes] = {  # macOS has none that Qt can use
    "win32": {"QT_OPENGL": "software"},  # PySide6's wheel carries Mesa, as opengl32sw.dll
    "linux": {
        "LIBGL_ALWAYS_SOFTWARE": "1",
        "GALLIUM_DRIVER": "llvmpipe",
        "__GLX_VENDOR_LIBRARY_NAME": "mesa",
        # These were set for the driver that is being passed over.
        "LIBGL_ALWAYS_INDIRECT": None,
        "MESA_GL_VERSION_OVERRIDE": None,
        "MESA_GLSL_VERSION_OVERRIDE": None,
        "MESA_LOADER_DRIVER_OVERRIDE": None,
    },
}
_REMEDIES = {
    "win32": "Install the graphics driver from the computer's maker. Over Remote Desktop or in a "
    "virtual machine, turn on 3D acceleration, or sit at the computer itself.",
    "darwin": "A Mac has it built in, but a virtual machine may not: use the Mac itself.",
    "linux": "Install Mesa (on Debian or Ubuntu: sudo apt-get install libgl1-mesa-dri "
    "libglx-mesa0). Anaconda's libraries can keep it from loading: then use another Python.",
}


@dataclass(frozen=True)
class Graphics:
    """What Qt found, when started with `changes` to its environment."""

    is_usable: bool
    renderer: str
    window_system: str = "unknown"
    screens: str = "unknown"
    changes: Changes = field(default_factory=dict)
    is_software: bool = False  # whether `changes` ask for software rendering

    def adopt(self) -> None:
        """Make this process draw in the same way. Call it before the QApplication is made."""
        for name, value in self.changes.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value

    @property
    def advice(self) -> str:
        """A message for a user whose computer cannot draw the view."""
        return (
            f"The 3D view needs OpenGL 3.2, and this computer offers: {self.renderer}. "
            f"{_REMEDIES.get(sys.platform, _REMEDIES['linux'])} "
            "'ikspark solve' works without OpenGL."
        )


def find_graphics(*, prefers_software: bool = False) -> Graphics:
    """The first way of drawing that works; if none does, the first that was tried."""
    window_systems: list[Changes] = [{}]
    if os.environ.get("WAYLAND_DISPLAY") and os.environ.get("DISPLAY"):
        window_systems.append({"QT_QPA_PLATFORM": "xcb"})
    renderers: list[Changes] = [{}]
    if software := _SOFTWARE.get(sys.platform):
        renderers.insert(0 if prefers_software else 1, software)
    failures = []
    for renderer in renderers:
        for window_system in window_systems:
            changes = renderer | window_system
            graphics = replace(_probe(changes), changes=changes, is_software=bool(renderer))
            if graphics.is_usable:
                return graphics
            failures.append(graphics)
    return failures[0]


def _probe(changes: Changes) -> Graphics:
    no_dock_icon = {"QT_MAC_DISABLE_FOREGROUND_APPLICATION_TRANSFORM": "1"}
    environment = {**os.environ, **no_dock_icon, **changes}
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-c", _PROBE, str(Path(__file__).parents[2])],
            env={name: value for name, value in environment.items() if value is not None},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_PATIENCE,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.TimeoutExpired:
        return Graphics(False, f"a driver that gave no answer in {_PATIENCE} s")
    except OSError as error:  # a locked-down computer may forbid processes, and still draw
        return Graphics(True, f"unknown ({error.strerror})")
    for line in done.stdout.splitlines():  # drivers print there too
        if line.startswith('{"is_usable"'):
            return Graphics(**json.loads(line))
    last_words = done.stderr.strip().rpartition("\n")[2] or f"exit status {done.returncode}"
    return Graphics(False, f"a driver that fails to start ({last_words})")
