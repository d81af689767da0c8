"""Adding IKSPARK to the desktop's menu of programs, for this user alone."""

import io
import os
import platform
import plistlib
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import platformdirs

from ikspark.bundled import ASSETS
from ikspark.errors import IksparkError
from ikspark_gui.startup.settings import data_folder

_ARGUMENTS = ("-P", "-m", "ikspark_gui", "--from-desktop")
_PURPOSE = "Inverse kinematics that you can watch"
_BUNDLE_ID = "ikspark.window"
_ICON_PIXELS = 256
# Paths reach PowerShell as environment variables, so that it never parses them.
_MAKE_SHORTCUT = (
    "$ErrorActionPreference = 'Stop'; "
    "$link = (New-Object -ComObject WScript.Shell).CreateShortcut($env:IKSPARK_LINK); "
    "$link.TargetPath = $env:IKSPARK_PYTHON; $link.Arguments = $env:IKSPARK_ARGUMENTS; "
    "$link.IconLocation = $env:IKSPARK_ICON; $link.WorkingDirectory = $env:USERPROFILE; "
    "$link.Save()"
)


def menu_entry() -> Path:
    """Where this system looks for the entry: a shortcut, an app bundle or a desktop file."""
    if sys.platform == "win32":
        roaming = platformdirs.user_data_path(roaming=True)
        return roaming / "Microsoft/Windows/Start Menu/Programs/IKSPARK.lnk"
    if sys.platform == "darwin":
        return Path.home() / "Applications/IKSPARK.app"
    return platformdirs.user_data_path() / "applications/ikspark.desktop"


def add_to_menu() -> str:
    """Make or renew the entry, and return a message that says so.

    Raises IksparkError if it cannot be written.
    """
    entry = menu_entry()
    write = {"win32": _write_shortcut, "darwin": _write_bundle}.get(sys.platform, _write_desktop)
    try:
        entry.parent.mkdir(parents=True, exist_ok=True)
        write(entry)
    except OSError as error:
        raise IksparkError(f"{entry}: could not be written ({error.strerror or error}).") from None
    message = f"IKSPARK is now among your programs ({entry})."
    if any(part.startswith("archive-v") for part in Path(sys.prefix).parts):
        message += (
            " This copy lives in uvx's cache, so the entry stops working when that is cleaned. "
            "'uv tool install' makes one that lasts."
        )
    return message


def remove_from_menu() -> str:
    """Delete the entry, and return a message that says so. Raises IksparkError if it cannot."""
    entry = menu_entry()
    try:
        if not entry.exists():
            return "IKSPARK was not among your programs."
        if entry.is_dir():
            shutil.rmtree(entry)
        else:
            entry.unlink()
    except OSError as error:
        raise IksparkError(f"{entry}: could not be removed ({error.strerror}).") from None
    return "IKSPARK is no longer among your programs. It is still installed."


def _write_desktop(entry: Path) -> None:
    # The Desktop Entry Specification escapes twice: inside the quotes, then in the whole value.
    python = re.sub(r'["`$\\]', r"\\\g<0>", sys.executable).replace("%", "%%")
    fields = {
        "Type": "Application",
        "Name": "IKSPARK",
        "Comment": _PURPOSE,
        "Exec": f'"{python}" {" ".join(_ARGUMENTS)} %f',
        "Icon": str(ASSETS / "icon.svg"),
        "Terminal": "false",
        "Categories": "Science;Robotics;",
        "StartupWMClass": "ikspark",
    }
    lines = [f"{key}={value}".replace("\\", "\\\\") for key, value in fields.items()]
    entry.write_bytes(os.fsencode("\n".join(["[Desktop Entry]", *lines, ""])))


def _write_bundle(bundle: Path) -> None:
    program, icon = bundle / "Contents/MacOS/IKSPARK", bundle / "Contents/Resources/ikspark.icns"
    program.parent.mkdir(parents=True, exist_ok=True)
    command = shlex.join([sys.executable, *_ARGUMENTS])
    program.write_bytes(os.fsencode(f"#!/bin/sh\nexec {command}\n"))
    program.chmod(0o755)
    _write_icon(icon)
    description = {
        "CFBundleName": "IKSPARK",
        "CFBundleIdentifier": _BUNDLE_ID,
        "CFBundlePackageType": "APPL",
        "CFBundleExecutable": program.name,
        "CFBundleIconFile": icon.name,
        "NSHighResolutionCapable": True,
        # A script has no architecture, and macOS might run it as Intel code on an ARM Mac.
        "LSArchitecturePriority": [platform.machine()],
    }
    (bundle / "Contents/Info.plist").write_bytes(plistlib.dumps(description))


def _write_shortcut(link: Path) -> None:
    _write_icon(icon := data_folder() / "ikspark.ico")
    without_console = Path(sys.executable).with_name("pythonw.exe")
    values = {
        "IKSPARK_LINK": str(link),
        "IKSPARK_PYTHON": str(without_console) if without_console.exists() else sys.executable,
        "IKSPARK_ARGUMENTS": " ".join(_ARGUMENTS),
        "IKSPARK_ICON": str(icon),
    }
    done = subprocess.run(
        ["powershell", "-NoProfile", "-NonInteractive", "-Command", _MAKE_SHORTCUT],
        env=os.environ | values,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        errors="replace",
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    if done.returncode:
        raise OSError("PowerShell: " + done.stderr.strip().partition("\n")[0])


def _write_icon(file: Path) -> None:
    """Write the app's icon, in the format that the file's name ends in."""
    from PIL import Image
    from PySide6.QtCore import QBuffer
    from PySide6.QtGui import QImage, QImageWriter, QPainter
    from PySide6.QtSvg import QSvgRenderer

    image = QImage(_ICON_PIXELS, _ICON_PIXELS, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(ASSETS / "icon.svg")).render(painter)
    QImageWriter(buffer := QBuffer(), b"png").write(image)
    file.parent.mkdir(parents=True, exist_ok=True)
    Image.open(io.BytesIO(buffer.data().data())).save(file)
