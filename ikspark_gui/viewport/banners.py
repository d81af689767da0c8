"""What floats over the 3D view, the verdict and the tool's hint; and the notices above it."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from ikspark_gui.state.notices import Notice
from ikspark_gui.viewport.posture_buttons import PostureButtons
from ikspark_gui.viewport.verdict_card import Offer, VerdictCard
from ikspark_gui.viewport.verdict_words import words_for
from ikspark_gui.viewport.view import View
from ikspark_gui.widgets.text import button, plain_label

_COMPASS = 85  # pixels kept free for the axes in the corner
_PARK = "Now click the timeline's first dot, and drag the relaxed robot itself."
_PROVE = "Now drag the target out of reach, to see a proof that no posture exists."


class Banners:
    """Shows the verdict, the hint and the notices. Those go in `shelf`, above the view."""

    def __init__(self, view: View) -> None:
        self._view, self._session = view, view.session
        self.hint, self.verdict = plain_label(), VerdictCard(view.session.look)
        self.hint.setObjectName("hint")
        self.hint.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.posture_buttons = PostureButtons(view.session, self.verdict)
        self._offerers: list[Callable[[], Sequence[Offer]]] = []
        self.notices: list[tuple[Notice, QFrame]] = []
        self._hint_learnt, self._scene = False, view.session.scene
        self._has_parked = False  # whether a drag was made with the timeline at an iterate
        self._has_met_proof = False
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
        session.display.framing.connect(self._show_verdict)
        view.tool_changed.connect(self._show_hint)
        session.look.changed.connect(lambda _: self._show_hint())
        session.acted.connect(self._on_act)
        session.notices.noticed.connect(self._show_notice)
        session.document.opened.connect(self._clear_notices)
        session.document.changed.connect(self._clear_outdated_notices)
        session.document.gesture_ended.connect(self._clear_outdated_notices)
        session.look.restyled.connect(self._restyle)
        self._restyle()

    def offer(self, offerer: Callable[[], Sequence[Offer]]) -> None:
        """Ask `offerer` for buttons, as (label, action, tip), whenever a verdict is at rest."""
        self._offerers.append(offerer)

    def _restyle(self) -> None:
        self.verdict.restyle()
        self._show_verdict()
        self._show_hint()
        for _, frame in self.notices:  # under a style sheet, fonts are not inherited
            for child in frame.findChildren(QWidget):
                child.setFont(self._session.look.font())

    def _on_timeline(self) -> None:
        if self._session.document.gesture is None:
            self._show_verdict()

    def _on_act(self, action: str) -> None:
        if action.startswith("drag"):
            self._hint_learnt = True
            self._has_parked |= not self._session.timeline.at_end

    def _next_hint(self) -> str:
        """Return what a newcomer might try next with the Select tool; nothing in the end."""
        session, look = self._session, self._session.look
        if look.presenting or look.teaching or not session.scene.targets:
            return ""
        if not self._hint_learnt:
            return self._view.tool.hint
        verdict = session.solving.verdict
        if not (look.live and session.timeline.live_pass) or (verdict and verdict.proof):
            return ""
        if not self._has_parked:
            return _PARK
        return "" if self._has_met_proof else _PROVE

    def _show_hint(self) -> None:
        look, selecting = self._session.look, self._view.tool.name == "select"
        self.hint.setText(self._next_hint() if selecting else self._view.tool.hint)
        self.hint.setFont(look.font(bold=not selecting))
        self._fit_hint()
        color = look.colors.muted if selecting else look.colors.accent
        self.hint.setVisible(bool(self.hint.text()))
        style = (
            f"color: {color}; background: {look.colors.base}; border-radius: 6px; padding: 3px 6px"
        )
        self.hint.setStyleSheet(f"{style}; margin-right: {round(_COMPASS * look.mark_scale)}px")

    def _fit_hint(self) -> None:
        """Make the hint as wide as its text, and wrap it only if the view is narrower."""
        beside = round(_COMPASS * self._session.look.mark_scale)
        wanted = self.hint.fontMetrics().horizontalAdvance(self.hint.text()) + 30 + beside
        self.hint.setMaximumWidth(wanted)

    def _show_verdict(self) -> None:
        session = self._session
        is_at_rest = session.document.gesture is None and session.timeline.at_end
        offers = [choice for offerer in self._offerers if is_at_rest for choice in offerer()]
        self.posture_buttons.refresh(is_at_rest)
        self.verdict.show_words(words_for(session), offers)
        self._view.foot = self.verdict.height() + 12
        verdict = session.solving.verdict
        self._has_met_proof |= verdict is not None and verdict.proof is not None
        if self._view.tool.name == "select" and self.hint.text() != self._next_hint():
            self._show_hint()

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

    def _clear_outdated_notices(self) -> None:
        """Dismiss what an edit has outdated; not in a drag, or the view would grow."""
        scene, before = self._session.document.committed_scene, self._scene
        self._scene = scene
        if scene is before:
            return
        for entry in [entry for entry in self.notices if entry[0].until_edit]:
            self._dismiss(entry)
