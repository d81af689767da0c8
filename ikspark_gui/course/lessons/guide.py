"""Leading a learner through a lesson, and noticing what they have done."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ikspark.editing import edits
from ikspark.editing.edits import Selection
from ikspark.model.scene import Scene
from ikspark_gui.course.lessons.facts import Facts, unmet
from ikspark_gui.course.lessons.lesson_file import bundled_lessons
from ikspark_gui.course.lessons.marking import Mark, mark
from ikspark_gui.course.lessons.steps import Assignment, Lesson, Step
from ikspark_gui.state.session import Session


def _key(lesson: Path, what: str) -> str:
    return f"progress/{lesson.stem}/{what}"


class Guide(QObject):
    """Which step is open, and how far the learner has got with it. It has no widgets."""

    changed = Signal()
    stepped = Signal()  # another step has been opened, or the lesson has been left

    def __init__(
        self, session: Session, before_losing_changes: Callable[[Callable[[], object]], object]
    ) -> None:
        super().__init__()
        self._session, self._before_losing_changes = session, before_losing_changes
        self.lesson: Lesson | None = None
        self.number, self.done = 0, False
        self.remark = ""  # on the latest try at an exercise
        self.left_at = 0  # the step that this lesson was last left on
        self._answers: dict[int, str] = {}
        self._attempts: dict[int, Scene] = {}  # at exercises, kept while other steps are read
        self._actions: set[str] = set()
        self._hidden_layers: list[str] = []
        self._entering = self._is_remembered = False
        session.acted.connect(self._note)
        session.timeline.moved.connect(self._on_move)
        session.document.selected.connect(self._on_select)
        session.document.gesture_ended.connect(self._check)
        session.document.changed.connect(self._drop_mark)
        session.document.opened.connect(self._on_open)

    @property
    def step(self) -> Step | None:
        return self.lesson.steps[self.number] if self.lesson else None

    @property
    def assignment(self) -> Assignment | None:
        return self.lesson.assignments.get(self.number) if self.lesson else None

    @property
    def answer(self) -> str | None:
        """The choice made at this step; empty if the answer was revealed with nobody choosing."""
        return self._answers.get(self.number)

    @property
    def is_asking(self) -> bool:
        return self.step is not None and self.step.question is not None and self.answer is None

    @property
    def heading(self) -> str:
        """The step's label and title. An open question hides the title, which may answer it."""
        if self.lesson is None or self.step is None:
            return ""
        title = "A prediction" if self.is_asking else self.step.title
        return f"{self.lesson.labels[self.number]} {title}".strip()

    @property
    def following_lesson(self) -> int | None:
        """The number of the course's next lesson, if this is a lesson of the course."""
        paths = bundled_lessons()
        if self.lesson and self.lesson.path in paths[:-1]:
            return paths.index(self.lesson.path) + 2
        return None

    def begin(self, lesson: Lesson, number: int = 0, *, is_remembered: bool = True) -> None:
        """Open a lesson at the step with this index. `is_remembered` saves the progress made."""
        self._is_remembered = is_remembered
        self.lesson, self._answers, self._attempts = None, {}, {}
        self._session.look.set("teaching", True)
        self.left_at = int(str(self._session.settings.value(_key(lesson.path, "step"), 0, int)))
        self._open(lesson, number)

    def has_finished(self, path: Path) -> bool:
        return bool(self._session.settings.value(_key(path, "finished"), False, bool))

    def neighbour(self, way: int) -> int | None:
        """The next (+1) or previous (-1) step of the core path. From a deeper step, any step."""
        steps = self.lesson.steps if self.lesson else ()
        for number in range(self.number + way, len(steps) if way > 0 else -1, way):
            if not steps[number].deeper or steps[self.number].deeper:
                return number
        return None

    def move(self, way: int) -> None:
        if (number := self.neighbour(way)) is not None:
            self.go(number)

    def go(self, number: int) -> None:
        """Open the step with this index. A question that has been answered is not asked again."""
        if self.lesson is not None and 0 <= number < len(self.lesson.steps):
            self._before_losing_changes(partial(self._turn_to, self.lesson, number))

    def _turn_to(self, lesson: Lesson, number: int) -> None:
        if self.assignment and self._session.scene != self.assignment.given:
            self._attempts[self.number] = self._session.scene
        else:
            self._attempts.pop(self.number, None)
        self._open(lesson, number)

    def leave(self) -> None:
        """Close the lesson. Its scene stays open."""
        if self.lesson is not None:
            document = self._session.document
            if document.is_scratch and self.assignment is None:
                document.history.setClean()
            document.is_scratch = False
            self.lesson = None
            self._show_hidden_layers()
            self._session.look.set("teaching", False)
            self._hold(False)
            self.stepped.emit()
            self.changed.emit()

    def choose(self, answer: str) -> None:
        """Answer the open question, which lets the solve go ahead."""
        if self.step is not None and self.is_asking:
            self._answers[self.number] = answer
            self._hold(False)
            self._run(self.step)
            self.changed.emit()

    def show_me(self) -> None:
        """Do the step's task, as the learner would."""
        if self.step is None or (task := self.step.task) is None:
            return
        session, timeline = self._session, self._session.timeline
        if task.action.startswith("drag"):
            selection = Selection("target" if task.action == "drag target" else "obstacle")
            place = {"position" if selection.kind == "target" else "center": task.to}
            if edits.exists(session.scene, selection):
                session.document.edit(
                    edits.changed(session.scene, selection, **place), "Show me", selection
                )
                self._note(task.action)
        elif task.action == "touch":
            session.acted.emit("demonstrate")
        elif task.action == "inspect":
            session.document.select(Selection("link", link=task.link))
        else:
            actions: dict[str, Callable[[], object]] = {
                "solve": session.solving.solve,
                "step": timeline.play,
                "rewind": partial(timeline.seek, 0),
                "flip": session.solving.next_posture,
                "slide": partial(self.slide, 1.0),
            }
            actions[task.action]()

    def slide(self, share: float) -> None:
        """Move along the self-motion, to this share of its free stretch."""
        if self._session.postures.slide_along(share):
            self._note("slide")

    def failures(self, facts: Facts) -> list[str]:
        """Those of the facts that do not hold of the run on screen."""
        session = self._session
        if session.solving.result is None:
            return ["there is no verdict yet"] if facts != Facts() else []
        return unmet(facts, session.scene, session.timeline.frames, session.solving.result)

    def hand_in(self) -> None:
        """Mark the learner's scene, just as `--grade` would, and show its solve meanwhile."""
        if (assignment := self.assignment) is None:
            return
        session, scene = self._session, self._session.scene

        def show(outcome: Mark) -> None:
            if session.scene is scene and self.assignment is assignment:
                self.done, self.remark = outcome
                self.changed.emit()

        session.solving.solve(show="end")
        session.tasks.run("Marking…", partial(mark, assignment, scene), show)
        self.remark = "Marking…"
        self.changed.emit()

    def show_solution(self) -> None:
        if self.assignment is not None:
            self._session.document.edit(self.assignment.solution, "Show a solution")
            self.hand_in()

    def _open(self, lesson: Lesson, number: int) -> None:
        session, step = self._session, lesson.steps[number]
        previous = session.solving.recording if step.pin and number == self.number + 1 else None
        self.lesson, self.number, self.done, self.remark = lesson, number, False, ""
        self._actions = set()
        if self._is_remembered and number:
            session.settings.setValue(_key(lesson.path, "step"), number)
        if self._is_remembered and self.neighbour(1) is None:
            session.settings.setValue(_key(lesson.path, "finished"), True)
        self._show_hidden_layers()
        self._entering = True
        session.open(lesson.scenes[number], solve=False)
        session.document.is_scratch = True  # playing with a step is not work to be saved
        if step.select:
            session.document.select(Selection("link", link=step.select))
        if number in self._attempts:
            session.document.edit(self._attempts[number], "Your attempt")
        self._entering = False
        session.display.pin(("Step before", previous) if previous else None)
        self._hidden_layers = [layer for layer in step.hide if getattr(session.look, layer)]
        for layer in self._hidden_layers:
            session.look.set(layer, False)
        if self.is_asking:  # a run could give the answer away
            self._hold(True)
        else:
            self._run(step)
        self.stepped.emit()
        self.changed.emit()

    def _show_hidden_layers(self) -> None:
        while self._hidden_layers:
            self._session.look.set(self._hidden_layers.pop(), True)

    def _drop_mark(self) -> None:
        """A mark speaks of the scene as it was handed in."""
        if self.assignment and (self.remark or self.done):
            self.remark, self.done = "", False
            self.changed.emit()

    def _hold(self, is_held: bool) -> None:
        self._session.document.is_held = is_held
        self._session.timeline.changed.emit()

    def _run(self, step: Step) -> None:
        self._entering = True
        if step.show != "nothing":
            self._session.solving.solve(show=step.show)
        self._entering, self._actions = False, set()

    def _note(self, action: str) -> None:
        self._actions.add(action)
        self._check()

    def _on_open(self) -> None:
        if not self._entering:
            self.leave()

    def _on_select(self) -> None:
        if self._session.document.selection.kind == "link":
            self._note("inspect")

    def _on_move(self) -> None:
        timeline = self._session.timeline
        if not timeline.at_end and timeline.position == 0:
            self._actions.add("rewind")
        elif "rewind" in self._actions and timeline.at_end:
            self._actions.add("step")
        self._check()

    def _check(self) -> None:
        task = self.step and self.step.task
        if not task or self.done or self.is_asking or self._entering:
            return
        is_still_playing = task.action == "solve" and not self._session.timeline.at_end
        if task.action not in self._actions or is_still_playing or self._session.solving.is_solving:
            return
        if not self.failures(task.until):
            self.done = True
            self.changed.emit()
