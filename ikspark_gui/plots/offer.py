"""The note on a plot that has no iterations to show, with a button that plays a solve."""

from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QWidget

from ikspark.model.result import CHOSEN
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.text import button, plain_label


def why_no_iterations(session: Session) -> str:
    """Why the run on screen has no iteration to plot; empty if it has, or may yet have."""
    timeline = session.timeline
    if timeline.running or timeline.strip or timeline.end > 1:
        return ""
    if not session.solving.has_goal:
        return "With no target there is nothing to solve."
    if timeline.result is None:
        return (
            "Posed by hand, with no solve." if session.solving.posed_by_hand else "Not solved yet."
        )
    if timeline.result.stage == CHOSEN:
        return "You chose this posture, with no solve."
    if session.solving.run_name == "Edit":
        return "This edit needed no iterations."
    return "This verdict came with no rank recovery."


class PlayOffer(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.note = plain_label()
        self.note.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        tip = "Solve afresh from the relaxation, and watch each iteration (Enter)"
        self.play = button("Play the solve", session.solving.solve, tip)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 2, 6, 2)
        layout.addWidget(self.note, 1)
        layout.addWidget(self.play)
        self.hide()

    def show_reason(self, reason: str) -> None:
        """With no reason it hides. A solve that has just been played is not offered again."""
        session = self._session
        was_played = bool(session.timeline.frames) and session.solving.run_name != "Edit"
        self.note.setText(reason)
        self.play.setVisible(
            session.solving.has_goal and not was_played and not session.look.presenting
        )
        self.setVisible(bool(reason))
