"""Installing the gallery robots from the window, with progress and a clear failure."""

import importlib
import importlib.metadata
import importlib.util
import os
import re
import shlex
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QProcess, QProcessEnvironment, Qt, QTemporaryDir, QTimer
from PySide6.QtWidgets import QProgressDialog, QWidget

from ikspark.errors import IksparkError
from ikspark.formats.robots.catalogue import GALLERY_PACKAGE as PACKAGE
from ikspark_gui.widgets.text import ask

_SIZE = re.compile(r"Downloading \S+\.(?:whl|tar\.gz) \(([\d.]+) ?([kMG])i?B\)")
# An app that is started from a Mac's Dock has none of these on its PATH.
_HOMES_OF_UV = (os.path.expanduser("~/.local/bin"), "/opt/homebrew/bin", "/usr/local/bin")
_UNPACKING = "Installing collected"
_BYTES = {"k": 1e3, "M": 1e6, "G": 1e9}
_CAUSES = {  # by what the installer prints; the first that matches is reported
    "No space left": "The disk is full.",
    "Permission denied|Access is denied|Read-only": "You may not write to this Python's folder.",
    "externally.managed": "This Python belongs to the system, and takes no more packages.",
    "CERTIFICATE_VERIFY|SSLError": "The package index's certificate was not accepted.",
    "Connection|Proxy|timed out|name resolution": (
        "The package index could not be reached. Check the network and any proxy."
    ),
    "No matching distribution|No solution found": (
        "The package index offers no version for this computer, or could not be reached."
    ),
}


class GalleryMissing(IksparkError):
    """A gallery robot was asked for, and its package is not installed."""

    def __init__(self, robot: str) -> None:
        name = robot.removeprefix("gallery:")
        super().__init__(
            f"The robot '{name}' comes with its maker's meshes from the package {PACKAGE}, "
            "which is not installed."
        )


def is_installed() -> bool:
    """Return whether this Python has the package that holds the gallery's robots."""
    try:
        importlib.metadata.distribution(PACKAGE)
    except importlib.metadata.PackageNotFoundError:
        return False
    return True


def install_command() -> list[str]:
    """Return the command that installs the gallery's files, without its large dependencies."""
    wanted = ["--no-deps", "--only-binary", ":all:", f"{PACKAGE}>=4"]
    uv = shutil.which("uv") or shutil.which("uv", path=os.pathsep.join(_HOMES_OF_UV))
    if uv and importlib.util.find_spec("pip") is None:
        return [uv, "pip", "install", "--python", sys.executable, *wanted]
    quiet = ["--disable-pip-version-check", "--no-input", "--retries", "1"]
    return [sys.executable, "-m", "pip", "install", *quiet, *wanted]


def offer_install(parent: QWidget, error: GalleryMissing, then: Callable[[], object]) -> None:
    """Ask first, since it downloads and changes the user's Python. `then` follows success."""
    ask(
        parent,
        "Install the gallery?",
        f"{error}\n\nInstalling it downloads about 130 MB, takes 400 MB of disk, "
        "and adds over 60 robots.",
        [("Install and open", lambda: Installation(parent, then))],
    )


class Installation(QProgressDialog):
    """Runs the installer in a process of its own, which Cancel ends."""

    def __init__(self, parent: QWidget, then: Callable[[], object]) -> None:
        super().__init__("Looking for the package…", "Cancel", 0, 100, parent)
        self.setWindowTitle("Installing the gallery")
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self.setAutoClose(False)
        self.setAutoReset(False)
        self.setMinimumWidth(380)
        self._owner, self._then, self._output, self._is_over = parent, then, "", False
        # Older versions of pip print no progress to a pipe, so the download itself is measured.
        self._downloads = QTemporaryDir()
        environment = QProcessEnvironment.systemEnvironment()
        environment.insert("TMPDIR", self._downloads.path())
        environment.insert("PYTHONUNBUFFERED", "1")
        self._process = QProcess(self)
        self._process.setProcessEnvironment(environment)
        self._process.setProcessChannelMode(QProcess.ProcessChannelMode.MergedChannels)
        self._process.finished.connect(self._finish)
        self._process.errorOccurred.connect(self._on_error)
        self._timer = QTimer(self, interval=250)
        self._timer.timeout.connect(self._show_progress)
        self.canceled.connect(self._cancel)
        self.rejected.connect(self._cancel)
        self.show()
        self._timer.start()
        self._command = install_command()
        self._process.start(self._command[0], self._command[1:])

    def _read(self) -> None:
        self._output += bytes(self._process.readAll().data()).decode(errors="replace")

    def _show_progress(self) -> None:
        self._read()
        if _UNPACKING in self._output:
            self.setCancelButton(None)
            self.setLabelText("Unpacking the robots…")
            self.setValue(90)
        elif size := _SIZE.search(self._output):
            total = float(size[1]) * _BYTES[size[2]]
            done = min(_bytes_in(Path(self._downloads.path())), total)
            self.setLabelText(f"Downloading: {done / 1e6:.0f} of {total / 1e6:.0f} MB")
            self.setValue(round(85 * done / total))

    def _cancel(self) -> None:
        """End the installer, unless it is unpacking: that would leave half a package behind."""
        self._read()
        if _UNPACKING not in self._output:
            self._stop()

    def _stop(self) -> None:
        if not self._is_over:
            self._is_over = True
            self._timer.stop()
            self._process.kill()
            self._process.waitForFinished(2000)
            self._downloads.remove()
            self.hide()
            self.deleteLater()

    def _on_error(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:
            self._output += self._process.errorString()
            self._finish(1)

    def _finish(self, status: int) -> None:
        if self._is_over:
            return
        self._read()
        self._stop()
        importlib.invalidate_caches()
        if status == 0 and is_installed():
            self._then()
            return
        known = (cause for sign, cause in _CAUSES.items() if re.search(sign, self._output))
        other = "The installer failed; Show Details has its words."
        cause = next(known, other if status else "It went where this Python does not look.")
        owner, then = self._owner, self._then
        ask(
            owner,
            "The gallery was not installed",
            f"The gallery was not installed. {cause}\n\nYour scene is unchanged. To install it "
            f"from a terminal:\npython -m pip install {PACKAGE}",
            [("Try again", lambda: Installation(owner, then))],
            f"{shlex.join(self._command)}\n\n{self._output}",
        )


def _bytes_in(folder: Path) -> int:
    try:
        return sum(file.stat().st_size for file in folder.rglob("*") if file.is_file())
    except OSError:  # the installer moves its files as it goes
        return 0
