"""What floats over the 3D view, the verdict and the tool's hint; and the notices above it."""

import html
import re

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ikspark.model.phrases import counted
from ikspark.workbench.solving import Iterate
from ikspark_gui.look import STATUS_COLORS, status_color
from ikspark_gui.session import Notice, Session
from ikspark_gui.viewport.view import View
from ikspark_gui.widgets.text import button, plain_label

_COMPASS = 85  # pixels kept free for the axes in the corner
_PHASES = {
    "relaxation": "the relaxation",
    "warm": "from the posture on screen",
    "rank": "pushing to rank 1",
    "logdet": "a log-det step",
    "adaptive": "adaptive rank step",
    "restart": "a restart",
    "branch": "splitting into cases",
    "local": "the local solver",
}


def _progress(frame: Iterate) -> tuple[str, str]:
    headline = f"Iteration {frame.index}: {_PHASES.get(frame.phase, frame.phase)}"
    if frame.phase == "relaxation" and frame.index:
        headline = f"Iteration {frame.index}: afresh, from the {frame.formulation} relaxation"
    if frame.phase == "local":
        return headline, f"cost {frame.cost:.2g}"
    if frame.new_points:
        added = counted(frame.new_points, "pink point")
        return headline, f"The real shapes touched, so {added} joined the spheres."
    if frame.rank_gap < 1e-5:
        return headline, "Every matrix has rank 1, so the links are rigid."
    return (
        headline,
        f"Rank gap {frame.rank_gap:.2g}: not rigid yet. The ghost is the rounded posture.",
    )


def verdict(session: Session) -> tuple[str, str, str]:
    """A colour, a headline, and one more line."""
    timeline, result = session.timeline, session.verdict
    if not timeline.at_end and timeline.frame is not None:
        if timeline.is_motion:
            return (
                STATUS_COLORS["working"],
                f"Posture {timeline.position + 1} of {timeline.end} of the motion",
                "",
            )
        return STATUS_COLORS["working"], *_progress(timeline.frame)
    if timeline.running and result is not None:
        return status_color(result), result.headline, "Looking for the closest posture. Esc stops."
    if timeline.running:
        return (
            STATUS_COLORS["working"],
            f"Solving: {counted(timeline.end, 'iteration')} so far",
            "Esc stops.",
        )
    if result is None and session.is_solving:
        return STATUS_COLORS["working"], "Checking…", "This target has no verdict yet."
    if session.document.is_held:
        return STATUS_COLORS["undecided"], "Predict first", "It is solved once you have answered."
    if result is None:
        posed = session.posed_by_hand
        return (
            STATUS_COLORS["undecided"],
            "Posed by hand" if posed else "Not solved yet",
            "Solve (Enter) gives a verdict.",
        )
    dragging = session.document.gesture is not None
    if dragging and result.status == "solved":
        return status_color(result), "Solved", "Following the target."
    if dragging and result.proof is None:
        return (
            STATUS_COLORS["closest"],
            "Undecided so far",
            "Let go to search further.",
        )
    rest = (
        "Let go to see why, and what would mend it."
        if dragging
        else result.message.removeprefix(result.headline)[2:]
    )
    return status_color(result), result.headline, rest[:1].upper() + rest[1:]


class Banners:
    """Notices go in `shelf`, which the window puts above the view so that they hide nothing."""

    def __init__(self, view: View) -> None:
        self._view, self._session = view, view.session
        self.hint, self.verdict = (
            plain_label(),
            QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText),
        )
        self.hint.setObjectName("hint")
        self.verdict.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.verdict.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        for label in (self.hint, self.verdict):
            label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.notices: list[tuple[Notice, QFrame]] = []
        self._color, self._hint_learnt = "", False
        self.shelf, column = QVBoxLayout(), QVBoxLayout(view)
        self.shelf.setSpacing(2)
        column.setContentsMargins(10, 8, 10, 8)
        column.addWidget(self.hint)
        column.addStretch()
        column.addWidget(self.verdict)
        session = self._session
        for signal in (
            session.timeline.changed,
            session.timeline.moved,
        ):  # a drag waits for the frame
            signal.connect(self._on_timeline)
        session.framing.connect(self._show_verdict)
        view.tool_changed.connect(self._show_hint)
        session.look.changed.connect(lambda _: self._show_hint())
        session.acted.connect(self._on_act)
        session.noticed.connect(self._show_notice)
        session.document.opened.connect(self._clear_notices)
        session.look.restyled.connect(self._restyle)
        self._restyle()

    def _restyle(self) -> None:
        self._color = ""
        self._show_verdict()
        self._show_hint()
        for _, frame in self.notices:  # under a style sheet, fonts are not inherited
            for child in frame.findChildren(QWidget):
                child.setFont(self._session.look.font())

    def _on_timeline(self) -> None:
        if self._session.document.gesture is None:
            self._show_verdict()

    def _on_act(self, action: str) -> None:
        self._hint_learnt |= action.startswith("drag")

    def _show_hint(self) -> None:
        look, selecting = self._session.look, self._view.tool.name == "select"
        is_guided = look.presenting or look.teaching
        known = self._hint_learnt or is_guided or not self._session.scene.targets
        self.hint.setText("" if selecting and known else self._view.tool.hint)
        self.hint.setFont(look.font(bold=not selecting))
        color = look.colors.muted if selecting else look.colors.accent
        self.hint.setVisible(bool(self.hint.text()))
        style = (
            f"color: {color}; background: {look.colors.base}; border-radius: 6px; padding: 3px 6px"
        )
        self.hint.setStyleSheet(f"{style}; margin-right: {round(_COMPASS * look.mark_scale)}px")

    def _show_verdict(self) -> None:
        look = self._session.look
        color, headline, rest = verdict(self._session)
        if color != self._color:
            self._color = color
            self.verdict.setFont(look.font(0.95))
            style = f"background: {color}; color: white; border-radius: 7px"
            self.verdict.setStyleSheet(f"{style}; padding: 5px 10px")
        if look.teaching:  # a lesson brings in its own words one by one, but caveats must stay
            rest = "".join(rest.partition("note that")[1:]).replace("note", "Note", 1)
        size = look.font(1.25).pixelSize()
        if look.presenting:  # the headline wraps, but not between a number and its unit
            headline = re.sub(r"(?<=\d) ", "\N{NO-BREAK SPACE}", headline)
        self.verdict.setText(
            f"<b style='font-size: {size}px'>{html.escape(headline)}</b>"
            + (f"<br>{html.escape(rest)}" if rest and not look.presenting else "")
        )

    def _show_notice(self, notice: Notice) -> None:
        if any(notice == shown for shown, _ in self.notices):
            return
        colors, frame = self._session.look.colors, QFrame()
        frame.setObjectName("notice")
        border = f"border: 1px solid {colors.accent}; border-radius: 6px; margin: 1px 3px"
        frame.setStyleSheet(f"#notice {{ background: palette(base); {border} }}")
        layout, entry = QHBoxLayout(frame), (notice, frame)
        layout.setContentsMargins(8, 4, 4, 4)
        text = plain_label(notice.text)
        text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        layout.addWidget(text, 1)
        for label, action in notice.actions:
            layout.addWidget(choice := button(label, action))
            choice.clicked.connect(lambda: self._dismiss(entry))
        close = QToolButton(autoRaise=True)
        close.setText("✕")
        close.setToolTip("Dismiss")
        close.clicked.connect(lambda: self._dismiss(entry))
        layout.addWidget(close)
        for old in [old for old in self.notices if not old[0].lasting][:-2]:
            self._dismiss(old)
        self.shelf.addWidget(frame)
        self.notices.append(entry)
        if notice.seconds:
            QTimer.singleShot(1000 * notice.seconds, frame, lambda: self._dismiss(entry))

    def _dismiss(self, entry: tuple[Notice, QFrame]) -> None:
        if entry in self.notices:
            self.notices.remove(entry)
            self.shelf.removeWidget(entry[1])
            entry[1].hide()
            entry[1].deleteLater()

    def _clear_notices(self) -> None:
        for entry in [entry for entry in self.notices if not entry[0].lasting]:
            self._dismiss(entry)
