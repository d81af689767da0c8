"""The postures of the pose on screen: point at one to see it, and click to take it."""

import math
from dataclasses import replace
from typing import cast

from PySide6.QtCore import QEvent, QRectF, QSize, Qt
from PySide6.QtGui import (
    QColor,
    QFontMetrics,
    QHideEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QCheckBox, QDockWidget, QFrame, QScrollArea, QWidget

from ikspark.checking.quality import dexterities, limit_margin
from ikspark.checking.windings import can_wind
from ikspark.model.phrases import counted, length, listed
from ikspark.postures.choices import MOST_ROWS, Candidate, is_same_posture
from ikspark_gui.look import COLLISION_COLOR, STATUS_COLORS, WARNING_COLOR, faded, mixed
from ikspark_gui.panels.assembly_modes import AssemblyBox
from ikspark_gui.panels.self_motion import SelfMotionBox
from ikspark_gui.plots.base import pen
from ikspark_gui.state.posture_choices import Progress
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.verdict_words import is_at_limit, margin_in_words
from ikspark_gui.widgets.live import LivePanel
from ikspark_gui.widgets.text import plain_label, tooltip

_ROW = 36  # pixels, for two lines
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


def _noun(session: Session) -> str:
    return "posture" if session.scene.has_goal else "assembly mode"


def summary(session: Session) -> str:
    """Say how many postures there are, and whether that is proved."""
    choices = session.postures
    listing, progress = choices.listing, choices.progress
    if not choices.applies:
        return "A scene with a target, and no waypoints, has its postures listed here."
    if listing is None or (listing.is_infinite and progress is Progress.STALE):
        return "Looking for the postures…"
    usable = sum(not each.barred for each in listing.candidates)
    barred = len(listing.candidates) - usable
    if listing.is_infinite and usable:
        cause = ", as the pose is singular" if listing.is_singular else ""
        found = "one family" if usable == 1 else f"{usable} families"
        found = f"{found} found" if listing.freedom == 1 else "some samples"
        return f"Infinitely many postures{cause}: {found}."
    count = counted(usable, _noun(session)) if usable else f"No {_noun(session)}"
    others = (
        f" {barred} {'more ' if usable else ''}{'is' if barred == 1 else 'are'} barred."
        if barred
        else ""
    )
    if (wound := len(choices.usable)) > usable:
        cut = "the first " if len(choices.candidates) == MOST_ROWS else ""
        others = f" With whole turns, {cut}{wound}.{others}"
    if session.document.gesture is not None and (merged := listing.merged):
        pairs = listed([f"{one} with {other}" for one, other in merged])
        others += f" Merged and vanished: {pairs}."
    verdict = session.solving.verdict
    if progress in (Progress.STALE, Progress.FOLLOWED):
        return f"{count} so far.{others}"
    if not usable:
        return f"{count} {'exists (proved)' if verdict and verdict.proof else 'was found'}.{others}"
    if progress is Progress.PROVED:
        return f"{count}: all there are (proved).{others}"
    if progress is Progress.LISTED:
        return f"{count}; proving that this is all…{others}"
    return f"{count}.{others} {choices.proof_note}"


def figures(candidate: Candidate) -> str:
    """Say what bars a posture, or else give its clearance and its margins."""
    if candidate.barred:
        return candidate.barred
    phrases = [f"almost merged with {candidate.merges_with}"] if candidate.merges_with else []
    if candidate.clearance is not None:
        phrases.append(f"{length(max(candidate.clearance, 1e-5))} clear")
    if candidate.margin is not None:
        phrases.append(f"{margin_in_words(candidate.margin)} from a limit")
    if candidate.is_nearly_singular and not candidate.merges_with:
        phrases.append("nearly singular")
    return ", ".join(phrases) or "nothing is near"


def _color(candidate: Candidate) -> str:
    if candidate.barred:
        return COLLISION_COLOR
    is_poor = candidate.is_nearly_singular or (candidate.margin and is_at_limit(candidate.margin))
    return WARNING_COLOR if is_poor or candidate.merges_with else STATUS_COLORS["solved"]


class PostureRows(QWidget):
    """Draws two lines for each posture, with a filled dot for the one on screen."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._choices = session, session.postures
        self.setMouseTracking(True)

    def title(self, index: int) -> str:
        listing = self._choices.listing
        noun = "family" if listing and listing.freedom == 1 else _noun(self._session)
        candidate = self._choices.candidates[index]
        label = candidate.label or f"{noun} {candidate.number}"
        return label[:1].upper() + label[1:]

    def detail(self, candidate: Candidate) -> str:
        """Word a row's second line: its figures, or for a winding the joints that are turned."""
        names, in_degrees = list(candidate.joints), self._session.look.degrees
        turned = []
        for name in candidate.wound:
            value = cast(float, candidate.joints[name])
            angle = f"{math.degrees(value):.0f}°" if in_degrees else f"{value:.2f}"
            turned.append(f"J{names.index(name) + 1} {angle.replace('-', '−')}")
        return ", ".join(turned) or figures(candidate)

    def measured(self, candidate: Candidate) -> Candidate:
        """Give the row of the posture on screen the same figures as the banner.

        That one may be whole turns from the listed one, or elsewhere in its family. In that case
        the clearance, which is slow to measure, is left to the banner.
        """
        if candidate.barred or self._choices.is_moving or not self._choices.is_on_screen(candidate):
            return candidate
        scene, posture = self._session.scene, self._session.document.posture
        candidate = replace(candidate, margin=limit_margin(scene, posture))
        if is_same_posture(scene, candidate.joints, posture):
            return candidate
        is_singular = any(each.is_nearly_singular for each in dexterities(scene, posture))
        return replace(candidate, clearance=None, is_nearly_singular=is_singular)

    def box(self, index: int) -> QRectF:
        height = _ROW * self._session.look.scale
        return QRectF(0, index * height, self.width(), height)

    def _under(self, event: QMouseEvent) -> Candidate | None:
        index, candidates = (
            int(event.position().y() // self.box(0).height()),
            self._choices.candidates,
        )
        return candidates[index] if 0 <= index < len(candidates) else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        candidate = self._under(event)
        self._choices.point_at(candidate)
        is_usable = candidate is not None and not candidate.barred
        self.setCursor(
            Qt.CursorShape.PointingHandCursor if is_usable else Qt.CursorShape.ArrowCursor
        )
        candidate = candidate and self.measured(candidate)
        tip = "" if candidate is None else figures(candidate)
        if candidate is not None and is_usable and candidate.margin is not None:
            tip += f". The joint nearest its limit is '{candidate.margin.joint}'."
        if candidate is not None and candidate.wound:
            tip += f" Whole turns are added to {listed(list(candidate.wound))}."
        self.setToolTip(tooltip(tip))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        candidate = self._under(event)
        if event.button() == Qt.MouseButton.LeftButton and candidate is not None:
            if not candidate.barred and self._choices.take(candidate):
                self._session.acted.emit("flip")

    def leaveEvent(self, event: QEvent) -> None:
        self._choices.point_at(None)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(self._session.look.colors.base))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            candidates, height = self._choices.candidates, self.box(0).height()
            first, last = (int(y // height) for y in (event.rect().top(), event.rect().bottom()))
            metrics = QFontMetrics(self._session.look.font())
            widest = max(map(metrics.horizontalAdvance, {c.label for c in candidates}), default=0)
            for index in range(max(first, 0), min(last + 1, len(candidates))):
                self._paint_row(painter, index, candidates[index], widest)

    def _paint_row(self, painter: QPainter, index: int, candidate: Candidate, widest: int) -> None:
        look, box = self._session.look, self.box(index)
        colors, is_shown = look.colors, self._choices.is_on_screen(candidate)
        if is_shown or candidate is self._choices.pointed:
            painter.fillRect(box, faded(colors.accent, 0.2 if is_shown else 0.1))
        candidate = self.measured(candidate)
        color, radius = QColor(_color(candidate)), 9 * look.scale
        color = color.lighter(140) if look.dark else color
        dot = QRectF(box.left() + 0.45 * radius, box.center().y() - radius, 2 * radius, 2 * radius)
        painter.setPen(pen(color, 1.6 * look.scale))
        painter.setBrush(color if is_shown else Qt.BrushStyle.NoBrush)
        painter.drawEllipse(dot)
        painter.setFont(look.font(0.8))
        painter.setPen(QColor(colors.base) if is_shown else color)
        painter.drawText(dot, Qt.AlignmentFlag.AlignCenter, str(candidate.number))
        line = QRectF(3 * radius, box.top() + 2, box.width() - 3.2 * radius, box.height() / 2 - 1)
        second = mixed(color, colors.muted, 0.3) if candidate.barred else QColor(colors.muted)
        first, cuts = colors.muted if candidate.barred else colors.text, Qt.TextElideMode
        # Names differ at their ends, so smaller type is better than a cut.
        fit = widest + 2 <= line.width()
        for text, font, ink, cut in (
            (self.title(index), look.font(1.0 if fit else 0.92), first, cuts.ElideRight),
            # What is hit matters more than the start of a long link's name.
            (
                self.detail(candidate),
                look.font(0.88),
                second,
                cuts.ElideLeft if candidate.barred else cuts.ElideRight,
            ),
        ):
            painter.setFont(font)
            painter.setPen(QColor(ink))
            metrics = painter.fontMetrics()
            painter.drawText(line, _LEFT, metrics.elidedText(text, cut, int(line.width())))
            line.translate(0, line.height() - 1)


class PostureList(LivePanel):
    """Lists the pose's postures, which are looked for only while it is in sight."""

    DRAG_MS = 80

    def __init__(self, session: Session) -> None:
        look = session.look
        super().__init__(session, session.postures.changed, session.timeline.changed, look.changed)
        self.summary, self.rows = plain_label(), PostureRows(session)
        self.summary.setContentsMargins(6, 3, 4, 1)
        self._dock: QDockWidget | None = None
        self.self_motion, self.assembly = SelfMotionBox(session), AssemblyBox(session)
        session.assembly.changed.connect(self.invalidate)
        self._marked: Candidate | None = None  # the row of the posture on screen
        self._area = area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setWidget(self.rows)
        self.ghosts = QCheckBox("Show them as ghosts")
        self.ghosts.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.ghosts.clicked.connect(lambda is_on: look.set("posture_ghosts", is_on))
        self.windings = QCheckBox("List whole turns (windings)")
        self.windings.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.windings.setToolTip(
            tooltip("List each posture at every whole turn that the limits allow.")
        )
        self.windings.clicked.connect(session.postures.set_windings)
        self.column.addWidget(self.summary)
        self.column.addWidget(area, 1)
        self.column.addWidget(self.self_motion)
        self.column.addWidget(self.ghosts)
        self.column.addWidget(self.windings)
        self.column.addWidget(self.assembly)

    def sizeHint(self) -> QSize:
        return QSize(280, 400)

    def refresh(self) -> None:
        choices = self.session.postures
        self.summary.setText(summary(self.session))
        self.summary.setToolTip(tooltip(choices.proof_note))
        self.rows.setMinimumHeight(round(self.rows.box(len(choices.candidates)).top()))
        self.rows.update()
        self.self_motion.refresh()
        self.assembly.refresh()
        self._scroll_to_posture_on_screen()
        self.ghosts.setChecked(self.look.posture_ghosts)
        self.ghosts.setVisible(not self.look.presenting)
        self.windings.setChecked(choices.windings)
        is_finite = choices.listing is not None and not choices.listing.is_infinite
        is_plain = self.look.presenting or self.look.teaching
        self.windings.setVisible(is_finite and can_wind(self.session.scene) and not is_plain)

    def _scroll_to_posture_on_screen(self) -> None:
        choices = self.session.postures
        marked = next(filter(choices.is_on_screen, choices.candidates), None)
        if marked is not None and marked is not self._marked and not choices.is_moving:
            box = self.rows.box(choices.candidates.index(marked)).toRect()
            self._area.ensureVisible(0, box.center().y(), 0, box.height())
        self._marked = marked

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        # A dock behind another's tab is not hidden, but moved off the screen.
        if isinstance(dock := self.parentWidget(), QDockWidget) and dock is not self._dock:
            self._dock = dock
            dock.visibilityChanged.connect(self._watch)
        self._watch(self._dock is None or self._dock.geometry().right() >= 0)

    def hideEvent(self, event: QHideEvent) -> None:
        self._watch(False)

    def _watch(self, is_in_sight: bool) -> None:
        self.session.postures.watch(self, is_in_sight)
        self.session.assembly.watch(is_in_sight)
