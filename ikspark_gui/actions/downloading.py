"""Downloading a robot of MuJoCo Menagerie, with progress, Cancel and a clear failure."""

import threading
from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QProgressDialog, QWidget

from ikspark.errors import IksparkError
from ikspark.formats.robots import catalogue
from ikspark_gui.widgets.text import ask


class NotDownloaded(IksparkError):
    """A Menagerie robot was asked for, and its files are not on this computer yet."""

    def __init__(self, reference: str) -> None:
        super().__init__(f"The robot '{reference}' has not been downloaded.")
        self.reference = reference


class _Cancelled(Exception):
    pass


class Download(QProgressDialog):
    """Fetches a robot's files, and then calls `then`.

    It has a daemon thread, not a `BackgroundJob`: a connection that hangs cannot be interrupted,
    and must not keep the window from closing.
    """

    _advanced, _ended = Signal(int), Signal(str)

    def __init__(self, parent: QWidget, reference: str, then: Callable[[], object]) -> None:
        self._size = catalogue.bytes_to_download(reference)
        super().__init__("Connecting…", "Cancel", 0, 100, parent)
        self.setWindowTitle(f"Downloading {reference}")
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self.setAutoClose(False)
        self.setAutoReset(False)
        self.setMinimumWidth(420)
        self._owner, self._reference, self._then, self._is_over = parent, reference, then, False
        self._advanced.connect(self._show_progress)
        self._ended.connect(self._finish)
        self.canceled.connect(self._stop)
        self.rejected.connect(self._stop)
        self.show()
        threading.Thread(target=self._fetch, daemon=True).start()

    def _fetch(self) -> None:
        def progress(done: int, _total: int) -> None:
            if self._is_over:
                raise _Cancelled
            self._advanced.emit(done)

        failure = ""
        try:
            catalogue.file_of(self._reference, progress)
        except Exception as error:  # shown to the user, unless they have cancelled
            failure = str(error) or type(error).__name__
        with suppress(RuntimeError):  # the dialog is gone
            self._ended.emit(failure)

    def _show_progress(self, done: int) -> None:
        if not self._is_over:
            amounts = f"Downloading: {done / 1e6:.1f} of {self._size / 1e6:.1f} MB"
            self.setLabelText(amounts if done < self._size else "Unpacking…")
            self.setValue(min(95 * done // max(self._size, 1), 95))

    def _stop(self) -> None:
        self._is_over = True
        self.hide()
        self.deleteLater()

    def _finish(self, failure: str) -> None:
        if self._is_over:
            return
        self._stop()
        owner, reference, then = self._owner, self._reference, self._then
        if failure:
            again = "Try again", lambda: Download(owner, reference, then)
            ask(
                owner,
                "The robot was not downloaded",
                f"{failure}\n\nYour scene is unchanged.",
                [again],
            )
        else:
            then()
