"""A copy of unsaved work that outlives a crash or a kill."""

import os
import secrets
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from ikspark.errors import IksparkError
from ikspark.formats.scenes.scene_file import scene_text, scene_to_data
from ikspark.formats.text.files import write_atomically
from ikspark.model.scene import Scene
from ikspark_gui.startup.crash_log import lock_for
from ikspark_gui.state.notices import Notice
from ikspark_gui.state.session import Session

_DELAY_MS = 250
# Takes the copy, the scene file that it came from, and what to do once it is open.
Recover = Callable[[Path, Path | None, Callable[[], object]], object]


def _note_of(file: Path) -> Path:
    """Return the file beside a copy that holds the path of the original scene."""
    return file.with_suffix(".origin")


def _origin_of(file: Path) -> Path | None:
    try:
        name = _note_of(file).read_bytes()
    except OSError:
        return None
    return Path(os.fsdecode(name)) if name else None


def _remove(file: Path) -> None:
    file.unlink(missing_ok=True)
    _note_of(file).unlink(missing_ok=True)


class Autosave(QObject):
    """Keeps a copy of the unsaved scene.

    Each window locks a file of its own, so a file whose lock can be taken was left behind.
    """

    def __init__(self, session: Session, folder: Path, snapshot: Callable[[], Scene]) -> None:
        super().__init__()
        self._session, self._folder, self._snapshot = session, folder, snapshot
        self.file = folder / f"{secrets.token_hex(6)}.json"
        self._lock, self._warned = lock_for(self.file), False
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.write)
        session.document.changed.connect(self._schedule)
        session.document.gesture_ended.connect(self._schedule)
        session.document.history.cleanChanged.connect(self._schedule)
        session.notices.saved.connect(self._schedule)

    def _schedule(self) -> None:
        dragging = self._session.document.gesture is not None
        if not (dragging and self._timer.isActive()):
            self._timer.start(8 * _DELAY_MS if dragging else _DELAY_MS)

    def write(self) -> None:
        """Copy the scene now; or, if it has no unsaved changes, remove the copy."""
        try:
            if not self._session.document.is_modified:
                _remove(self.file)
                return
            self._folder.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            if (origin := self._session.document.path) != _origin_of(self.file):
                self.file.unlink(missing_ok=True)  # an older copy must not get the new name
                write_atomically(_note_of(self.file), os.fsencode(origin or ""))
            text = scene_text(scene_to_data(self._snapshot(), None), self.file)
            write_atomically(self.file, text)
        except (OSError, IksparkError) as error:
            if not self._warned:
                self._warned = True
                self._session.notices.tell(f"Autosave is not working, so save often. {error}")

    def offer_recovery(self, recover: Recover) -> None:
        """Offer each copy that was left behind. It stays until it is recovered or discarded."""
        for file in sorted(self._folder.glob("*.json")):
            lock = lock_for(file)
            if file == self.file or not lock.tryLock(0):
                continue
            lock.unlock()

            def adopt(file: Path = file) -> None:
                self.write()
                if self.file.exists():
                    _remove(file)

            origin = _origin_of(file)
            when = time.strftime("%d %b, %H:%M", time.localtime(file.stat().st_mtime))
            actions = (
                ("Recover", partial(recover, file, origin, adopt)),
                ("Discard", partial(_remove, file)),
            )
            to = f" to {origin.name}" if origin else ""
            text = f"IKSPARK ended with unsaved changes{to} ({when})."
            self._session.notices.noticed.emit(Notice(text, actions, lasting=True))

    def shut_down(self) -> None:
        self._timer.stop()
        if self._lock.isLocked():
            _remove(self.file)
            self._lock.unlock()
