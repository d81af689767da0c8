"""What a bug report needs: versions, the renderer, the screens and the folders."""

import os
import platform
import re
import sys
from importlib import metadata
from pathlib import Path

from ikspark_gui.startup.graphics import Graphics

_PACKAGES = (
    "PySide6-Essentials vtk pyvista pyvistaqt "
    "numpy scipy numba clarabel cvxpy trimesh python-fcl mosek example-robot-data"
)
_VARIABLES = ("QT_", "LIBGL_", "MESA_", "GALLIUM_", "VTK_", "NUMBA_", "CONDA_DEFAULT_ENV")


def diagnostics(graphics: Graphics | str) -> str:
    """Return a bug report's facts, a line each. `graphics` is what was found, or why nothing was.

    The home folder is written as ~, so that the text can be posted without the user's name.
    """
    facts = {
        "IKSPARK": _version("ikspark"),
        "System": f"{platform.platform()}, {platform.machine()}, {os.cpu_count()} cores",
        "Python": f"{platform.python_version()} in {sys.prefix}",
        "Packages": ", ".join(f"{name} {_version(name)}" for name in _PACKAGES.split()),
        **_graphics_facts(graphics),
        "Program folder": str(Path(__file__).parents[2]),
        **_folder_facts(),
        **_library_facts(),
        "Environment": " ".join(
            f"{name}={value}" for name, value in os.environ.items() if name.startswith(_VARIABLES)
        ),
    }
    text = "\n".join(f"{name}: {fact or 'none'}" for name, fact in facts.items())
    home = os.path.expanduser("~")
    if Path(home).name:
        text = re.sub(rf"(?<=[\s=]){re.escape(home)}(?=[\s/\\]|$)", "~", text)
    return text


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "absent"


def _graphics_facts(graphics: Graphics | str) -> dict[str, str]:
    if isinstance(graphics, str):
        return {"Renderer": f"unknown. {graphics}", "Screens": "unknown, and so is their scale"}
    verdict = "" if graphics.is_usable else " (not enough for the 3D view)"
    return {
        "Renderer": graphics.renderer + verdict,
        "Window system": graphics.window_system,
        "Screens": graphics.screens,
    }


# A broken installation is when diagnostics are needed most, so these two survive one.
def _library_facts() -> dict[str, str]:
    try:
        from ikspark.local.compilation import cache_folder
    except Exception as error:
        return {"The library": f"cannot be loaded ({error})"}
    folder, is_temporary = cache_folder()
    if folder is None:
        cache = "none can be written, so the local solver runs uncompiled"
    else:
        cache = f"{folder} (for this run only)" if is_temporary else str(folder)
    return {"Compiled solver's cache": cache}


def _folder_facts() -> dict[str, str]:
    try:
        from ikspark_gui.startup.settings import data_folder
    except ImportError as error:
        return {"Settings and logs": f"unknown, since Qt cannot be loaded ({error})"}
    return {"Settings and logs": str(data_folder())}
