"""What a presenter's forward and back keys do in a lesson."""

import math
from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from ikspark_gui.course.classroom.stage import Stage
from ikspark_gui.course.lessons.guide import Guide
from ikspark_gui.course.lessons.slides import Slide, slides_of
from ikspark_gui.course.lessons.steps import Task
from ikspark_gui.state.session import Session

_MOST_CLICKS = 8  # that a presented run takes; a longer one skips iterates
_SLIDER_STOPS = (0.0, 0.33, 0.67, 1.0)  # shares of a self-motion


class Clicker(QObject):
    """Steps through a lesson: slide by slide while presenting, and otherwise step by step."""

    moved = Signal()

    def __init__(
        self, session: Session, guide: Guide, stage: Stage, open_lesson: Callable[[str], object]
    ) -> None:
        super().__init__()
        self._session, self._guide, self._stage = session, guide, stage
        self._open_lesson = open_lesson
        self.slides: list[Slide] = []
        self.position = 0
        self._shown = 0  # how many states of the task have been demonstrated
        guide.changed.connect(self._follow_answer)

    @property
    def slide(self) -> Slide | None:
        return self.slides[self.position] if self.slides else None

    @property
    def _shows_whole_steps(self) -> bool:
        """Whether the lesson is written for few clicks: a task then begins with its slide."""
        return self._guide.lesson is not None and self._guide.lesson.slides == "steps"

    def begin_step(self) -> None:
        """Go to the first slide of the guide's step."""
        guide = self._guide
        self.slides, self._shown = [], 0
        if guide.lesson and guide.step:
            recap = guide.lesson.recap if guide.neighbour(1) is None else ()
            self.slides = slides_of(guide.step, recap, guide.lesson.slides)
        self._go(0)

    def forward(self) -> None:
        if self._session.look.presenting:
            self._next_slide()
        elif self._guide.is_asking:
            self._session.notices.ask_for_an_answer()
        elif self._shows_whole_steps:
            if self._guide.done or not self._demonstrate():
                self._guide.move(1)
        elif not (self._step_run(stride=1) or (not self._guide.done and self._demonstrate())):
            self._guide.move(1)

    def back(self) -> None:
        timeline, figure, step = self._session.timeline, self._stage.figure, self._guide.step
        is_presenting = self._session.look.presenting
        is_at_task = not is_presenting or (self.slide and self.slide.kind == "task")
        action = step.task.action if step and step.task and is_at_task else ""
        if action == "touch" and figure and self._shown > 1:
            self._shown -= 1
            figure.visit(self._shown - 1)
        elif timeline.position > 0 and (action == "step" or not is_presenting):
            timeline.seek(timeline.position - 1)
        elif is_presenting and self.position > 0:
            self._go(self.position - 1)
        else:
            self._guide.move(-1)

    def _next_slide(self) -> None:
        guide, kind = self._guide, self.slide and self.slide.kind
        if kind == "question" and guide.is_asking:
            guide.choose("")
        elif kind == "task" and self._demonstrate():
            return
        elif self.position + 1 < len(self.slides):
            self._go(self.position + 1)
            if self._shows_whole_steps and self.slide and self.slide.kind == "task":
                self._demonstrate()
        elif guide.neighbour(1) is not None:
            guide.move(1)
        elif number := guide.following_lesson:
            self._open_lesson(str(number))

    def _step_run(self, stride: int) -> bool:
        """Show a later iterate, if there is one. A step about iterate 0 alone stays there."""
        step, timeline = self._guide.step, self._session.timeline
        is_stepped = step is not None and step.task is not None and step.task.action == "step"
        if step and step.show == "first" and not is_stepped and timeline.position == 0:
            return False
        if timeline.at_end and not timeline.running:
            return False
        timeline.seek(timeline.position + stride)
        return True

    def _demonstrate(self) -> bool:
        """Show the task's next state. Gives False once there is none left."""
        step, figure = self._guide.step, self._stage.figure
        if step is None or step.task is None:
            return False
        if step.task.action == "step" and step.show == "first":
            timeline = self._session.timeline
            if self._shows_whole_steps and not self._shown:
                self._shown = 1
                timeline.play()
                return True
            stride = max(1, math.ceil(timeline.end / _MOST_CLICKS))
            return not self._shows_whole_steps and self._step_run(stride)
        if step.task.action == "touch" and figure:
            if self._shown >= len(figure.stops()):
                return False
            figure.visit(self._shown)
        elif step.task.action == "slide":
            if self._shown >= len(_SLIDER_STOPS):
                return False
            self._guide.slide(_SLIDER_STOPS[self._shown])
        elif self._shown >= self._repeats(step.task):
            return False
        else:
            self._guide.show_me()
        self._shown += 1
        return True

    def _repeats(self, task: Task) -> int:
        """Return how often a task is shown: once, or for flipping once for each other posture."""
        if task.action == "flip":
            return min(max(len(self._session.postures.usable) - 1, 1), _MOST_CLICKS)
        return 1

    def _follow_answer(self) -> None:
        """Go on to the answer's slide once the question is answered, by key or by mouse."""
        if self.slide and self.slide.kind == "question" and not self._guide.is_asking:
            self._go(self.position + 1)

    def _go(self, position: int) -> None:
        self.position = position
        self.moved.emit()
