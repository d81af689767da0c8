"""A log that outlives a hard crash, such as a segmentation fault in a graphics driver."""

import faulthandler
import secrets
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from PySide6.QtCore import QLockFile, QMessageLogContext, QtMsgType, qInstallMessageHandler

_QT_FATAL, _WINDOW_DRAWN = "Fatal Qt error", "The window was drawn."
_SIGNS_OF_A_CRASH = ("Fatal Python error", "Windows fatal exception", _QT_FATAL)
_MOST_WARNINGS = 200  # a driver may warn at every frame
_MOST_KEPT = 5


@dataclass(frozen=True)
class Crash:
    """An earlier run that crashed, and the text of its log."""

    file: Path
    text: str

    @property
    def was_at_start(self) -> bool:
        """Whether it came before the first picture, which points to the graphics driver."""
        return _WINDOW_DRAWN not in self.text

    def put_away(self) -> "Crash":
        """Rename the log, so that it is offered only once, and delete the oldest of those kept."""
        with suppress(OSError):
            kept = self.file.replace(self.file.with_name(self.file.name.replace("run", "crash")))
            for old in sorted(kept.parent.glob("crash-*.log"))[:-_MOST_KEPT]:
                old.unlink()
            return Crash(kept, self.text)
        return self


def lock_for(file: Path) -> QLockFile:
    """Return the lock by which a running window marks a file as its own."""
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only when its process is gone
    return lock


def earlier_crashes(folder: Path) -> list[Crash]:
    """Return the crashes logged in `folder` and not yet put away, oldest first.

    The log of a run that was only killed, as by Ctrl+C or logging out, is deleted.
    """
    crashes = []
    with suppress(OSError):
        for file in sorted(folder.glob("run-*.log")):
            if (lock := lock_for(file)).tryLock(0):  # or else its window is still open
                lock.unlock()
                text = file.read_text(encoding="utf-8", errors="replace")
                if any(sign in text for sign in _SIGNS_OF_A_CRASH):
                    crashes.append(Crash(file, text))
                else:
                    file.unlink()
    return crashes


class CrashLog:
    """This run's log in `folder`, deleted on closing. If that cannot be written there is none."""

    def __init__(self, folder: Path) -> None:
        self.file = folder / f"run-{time.strftime('%Y-%m-%d-%H%M%S')}-{secrets.token_hex(2)}.log"
        self._lock, self._warnings = lock_for(self.file), 0
        self._stream: TextIO | None = None
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            self._lock.tryLock(0)
            self._stream = self.file.open("a", encoding="utf-8", errors="backslashreplace")
            # Windows also reports exceptions that are handled, as in its file dialogs. Reading
            # the stacks of threads that are still running could then cause a real crash.
            faulthandler.enable(self._stream, all_threads=sys.platform != "win32")
            qInstallMessageHandler(self._on_qt_message)

    def write(self, text: str) -> None:
        """Add a line at once, since a crash flushes nothing."""
        if self._stream is not None:
            with suppress(OSError):
                print(text, file=self._stream, flush=True)

    def note_window_drawn(self) -> None:
        """Log that the window was drawn, so that no later crash is put down to the driver."""
        self.write(_WINDOW_DRAWN)

    def close(self) -> None:
        """Delete the log, since the run has ended without a crash."""
        stream, self._stream = self._stream, None
        if stream is not None:
            qInstallMessageHandler(None)
            faulthandler.disable()
            with suppress(OSError):
                stream.close()  # first: Windows cannot delete a file that is open
                self.file.unlink()
        self._lock.unlock()

    def _on_qt_message(self, kind: QtMsgType, _context: QMessageLogContext, message: str) -> None:
        self._warnings += 1
        if kind == QtMsgType.QtFatalMsg:  # on Windows, Qt then ends without raising a signal
            self.write(f"{_QT_FATAL}: {message}")
        elif self._warnings <= _MOST_WARNINGS:
            self.write(f"Qt: {message}")
        print(message, file=sys.stderr)
