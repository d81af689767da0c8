"""The rank gap of each iterate, as bars."""

from PySide6.QtGui import QPainter

from ikspark_gui.course.figures.figure import BLUE, ORANGE, RIGID_GAP, Figure, corners

_LEFT, _RIGHT, _FOOT, _TOP = -0.72, 0.95, -0.7, 0.75
_FEWEST_SLOTS = 6


class RankGap(Figure):
    """Draws each iterate's rank gap as the timeline reaches it. A click goes to that iterate."""

    NEEDS_THE_PLANAR_ARM = False
    CAPTION_LETTERS = 70

    @property
    def _slot(self) -> float:
        return (_RIGHT - _LEFT) / max(self.session.timeline.end, _FEWEST_SLOTS)

    def sketch(self, painter: QPainter) -> None:
        timeline, muted = self.session.timeline, self.look.colors.muted
        largest = max([RIGID_GAP, *(frame.rank_gap for frame in timeline.frames)])
        frames = timeline.frames[: timeline.position + 1]
        for index, frame in enumerate(frames):
            foot = complex(_LEFT + (index + 0.15) * self._slot, _FOOT)
            top = foot + complex(0.7 * self._slot, (_TOP - _FOOT) * frame.rank_gap / largest)
            color = ORANGE if frame.phase == "restart" else BLUE
            self.area(painter, corners(foot, top), color, 0.9 if index + 1 == len(frames) else 0.5)
            if frame.phase == "restart":
                self.label(painter, top, "restart", ORANGE, 0.7)
            if index in (0, len(frames) - 1):
                self.label(painter, foot + 0.35 * self._slot, str(frame.index), muted, -0.7)
        origin = complex(_LEFT, _FOOT)
        self.line(painter, (complex(_LEFT, _TOP), origin, complex(_RIGHT, _FOOT)), muted, 0.6)
        self.label(painter, origin - 0.03, "0", muted, anchor=1)
        if frames:
            self.label(painter, complex(_LEFT - 0.03, _TOP), f"{largest:.2f}", muted, anchor=1)
        self.label(painter, complex(_LEFT, _TOP), "rank gap", BLUE, 1.2)
        self.label(painter, complex(0.1, _FOOT), "iterate", muted, -1.6)

    def caption(self) -> str:
        if (frame := self.session.timeline.frame) is None:
            return "Solve to see the rank gap of each iterate."
        if frame.rank_gap < RIGID_GAP:
            return f"At iterate {frame.index} the rank gap is zero: every link is rigid."
        return f"At iterate {frame.index} the rank gap is {frame.rank_gap:.3g}: not rigid."

    def touch(self, point: complex) -> None:
        self.session.timeline.seek(int((point.real - _LEFT) / self._slot))
