"""The files last opened or saved."""

from pathlib import Path

from ikspark_gui.state.session import Session

_MOST_RECENT = 10


class RecentFiles:
    """The files last opened or saved, kept in the settings."""

    def __init__(self, session: Session) -> None:
        self._session = session
        session.notices.saved.connect(self._on_saved)

    @property
    def paths(self) -> list[str]:
        return list(self._session.settings.value("recent", [], list))  # type: ignore[call-overload]

    def remember(self, path: Path) -> None:
        recent = dict.fromkeys([str(path.absolute()), *self.paths])
        self._session.settings.setValue("recent", list(recent)[:_MOST_RECENT])

    def _on_saved(self, path: Path) -> None:
        if path == self._session.document.path:
            self.remember(path)
