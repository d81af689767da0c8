"""Exporting a motion at a chosen speed, and starting a broken one from another posture."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QInputDialog

from ikspark.formats.exchange import exports
from ikspark.model.result import Result
from ikspark_gui.actions.dialogs import Dialogs
from ikspark_gui.state.session import Session

_KINDS = {".yaml": exports.WRITERS[".yaml"][0]} | {
    ending: text for ending, (text, _) in exports.WRITERS.items()
}
_SPEED = "motion speed"


def export_motion(session: Session, dialogs: Dialogs) -> None:
    """Ask for the speed, and then for the file."""
    scene, result = session.scene, session.solving.result
    if result is None:
        return

    def write(path: Path, percent: int) -> tuple[str, ...]:
        postures = exports.postures_of(scene, [("motion", result)], percent / 100)
        exports.export_postures(postures, path)
        seconds = postures.timing.points[-1].time if postures.timing else 0.0
        return f"The motion in {path.name} takes {seconds:.3g} s.", *postures.notices

    def ask_for_the_file(percent: int) -> None:
        def chosen(path: Path) -> None:
            def done(sentences: tuple[str, ...]) -> None:
                session.notices.saved.emit(path)
                session.notices.tell_until_edit(" ".join(sentences))

            session.tasks.run("Timing the motion…", lambda: write(path, percent), done)

        session.settings.setValue(_SPEED, percent)
        dialogs.save_file("Export the motion", _KINDS, "motion", chosen)

    text = "Speed, in per cent of the fastest that the joints' limits allow:"
    dialog = dialogs.value_dialog("Export the motion", text)
    dialog.setInputMode(QInputDialog.InputMode.IntInput)
    dialog.setIntRange(1, 100)
    remembered = str(session.settings.value(_SPEED, ""))
    dialog.setIntValue(int(remembered) if remembered.isdecimal() else 100)
    dialog.intValueSelected.connect(ask_for_the_file)
    dialog.open()


class OtherStartOffer(QObject):
    """Offers another posture of the start pose, when a broken motion works from that one."""

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._offered: Result | None = None
        session.timeline.changed.connect(self._offer)

    def _offer(self) -> None:
        session, result = self._session, self._session.solving.result
        if result is self._offered or result is None or result.motion_break is None:
            return
        self._offered, start = result, result.motion_break.other_start

        def take() -> None:
            if session.solving.result is result:
                session.document.edit(replace(session.scene, start=start), "Change start")

        if start is not None:
            text = "The path can be followed from another posture of the same start pose."
            session.notices.tell_until_edit(text, ("Start from that posture", take))
