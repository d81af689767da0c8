"""Leading a learner through a lesson, and noticing what they have done."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from ikspark.editing.edits import Selection
from ikspark.model.scene import Scene
from ikspark_gui.course.lessons.facts import Facts, unmet
from ikspark_gui.course.lessons.lesson_file import bundled_lessons
from ikspark_gui.course.lessons.marking import Mark, mark
from ikspark_gui.course.lessons.shown_drag import ShownDrag
from ikspark_gui.course.lessons.steps import Assignment, Lesson, Step
from ikspark_gui.course.lessons.variants import assigned_to, student_key
from ikspark_gui.state.session import Session

_STUDENT = "progress/student"


def _key(lesson: Path, what: str) -> str:
    return f"progress/{lesson.stem}/{what}"


class Guide(QObject):
    """Keeps which step is open, and how far the learner has got with it. It has no widgets."""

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
        self.assignment: Assignment | None = None  # the step's exercise, as this student gets it
        self.drag = ShownDrag(session)
        # The scenes and files of exercises, kept while other steps are read
        self._attempts: dict[int, tuple[Scene, Path | None]] = {}
        self._solutions_shown: set[int] = set()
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
    def student(self) -> str:
        """The name or number that hand-ins record. It is remembered."""
        return str(self._session.settings.value(_STUDENT, ""))

    @property
    def needs_student(self) -> bool:
        """Whether the open exercise is homework, and cannot begin without a name."""
        return bool(self.assignment and self.assignment.variants and not self.student)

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
        label = self.lesson.labels[self.number]
        return f"{label}{'.' if label.isdecimal() else ''} {title}".strip()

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
        self._solutions_shown = set()
        self._session.look.set("teaching", True)
        self.left_at = int(str(self._session.settings.value(_key(lesson.path, "step"), 0, int)))
        self._open(lesson, number)

    def has_finished(self, path: Path) -> bool:
        return bool(self._session.settings.value(_key(path, "finished"), False, bool))

    def neighbour(self, way: int) -> int | None:
        """Return the next (+1) or previous (-1) core step; from a deeper step, any step."""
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
            turn = partial(self._turn_to, self.lesson, number)
            if self.assignment and not (self.assignment.variants or self._session.document.path):
                turn()  # a practice attempt is there again on coming back
            else:
                self._before_losing_changes(turn)

    def _turn_to(self, lesson: Lesson, number: int) -> None:
        if self.assignment and self._session.scene != self.assignment.given:
            self._attempts[self.number] = self._session.scene, self._session.document.path
        else:
            self._attempts.pop(self.number, None)
        self._open(lesson, number)

    @property
    def unsaved_attempts(self) -> list[int]:
        """The indices of the other steps whose exercises hold work that is in no file."""
        return [
            number
            for number, (_, path) in sorted(self._attempts.items())
            if self.lesson and path is None and number not in (self.number, *self._solutions_shown)
        ]

    def forget_attempts(self) -> None:
        self._attempts = {}

    def leave(self) -> None:
        """Close the lesson. Its scene stays open."""
        if self.lesson is not None:
            document = self._session.document
            if document.is_scratch and not document.has_edits:
                document.history.setClean()
            document.is_scratch = False
            self.drag.finish()
            self.lesson = self.assignment = None
            self._show_hidden_layers()
            self._session.look.set("teaching", False)
            self._hold(False)
            self.stepped.emit()
            self.changed.emit()

    def set_student(self, name: str) -> None:
        """Record who is working. In homework, another student begins their own variant afresh."""
        name, lesson = " ".join(name.split()), self.lesson
        if lesson is None or self.assignment is None:
            return

        def rename() -> None:
            self._session.settings.setValue(_STUDENT, name)
            self.assignment = assigned_to(lesson.assignments[self.number], name)
            self.sign()
            self.changed.emit()

        def begin_afresh() -> None:
            self._session.settings.setValue(_STUDENT, name)
            self._attempts = {}
            self._open(lesson, self.number)

        if self.assignment.variants and student_key(name) != student_key(self.student):
            self._before_losing_changes(begin_afresh)
        else:
            rename()

    def sign(self) -> None:
        """Record in the scene whose work it is, and whether the solution has been shown."""
        scene = self._session.scene
        if self.assignment and (record := self.assignment.given.hand_in):
            was_shown = bool(scene.hand_in and scene.hand_in.solution_shown)
            record = replace(
                record, solution_shown=was_shown or self.number in self._solutions_shown
            )
            self._session.document.edit(replace(scene, hand_in=record), "Sign your work")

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
            self.drag.start(selection, task.to or (0, 0, 0), task.seconds)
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
        """Return the facts that do not hold of the run on screen."""
        session = self._session
        if session.solving.result is None:
            return ["there is no verdict yet"] if facts != Facts() else []
        frames = [] if session.timeline.is_stale else session.timeline.frames
        return unmet(facts, session.scene, frames, session.solving.result)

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
        """Put the exercise's solution on screen. A hand-in then earns no mark."""
        if self.assignment and self.assignment.solution:
            self._solutions_shown.add(self.number)
            self._session.document.edit(self.assignment.solution, "Show a solution")
            self.hand_in()

    def _open(self, lesson: Lesson, number: int) -> None:
        session, step = self._session, lesson.steps[number]
        previous = session.solving.recording if step.pin and number == self.number + 1 else None
        self.lesson, self.number, self.done, self.remark = lesson, number, False, ""
        exercise = lesson.assignments.get(number)
        self.assignment = exercise and assigned_to(exercise, self.student)
        self._actions = set()
        if self._is_remembered and number:
            session.settings.setValue(_key(lesson.path, "step"), number)
        if self._is_remembered and self.neighbour(1) is None:
            session.settings.setValue(_key(lesson.path, "finished"), True)
        self._show_hidden_layers()
        self._entering = True
        attempt, path = self._attempts.get(number, (None, None))
        if attempt and path:  # it was saved, or else its changes were given up
            session.open(attempt, path, solve=False)
        else:
            session.open(
                self.assignment.given if self.assignment else lesson.scenes[number], solve=False
            )
            if attempt:
                session.document.edit(attempt, "Your attempt")
        # Playing with a step is not work to be saved, but an attempt at an exercise is.
        session.document.is_scratch = not (path or exercise)
        if step.select:
            session.document.select(Selection("link", link=step.select))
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
        """Forget the mark, which was for the scene as it was handed in."""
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
        """Leave the lesson for another scene, unless that is saved work on one of its exercises."""
        if self._entering or (lesson := self.lesson) is None:
            return
        scene, path = self._session.scene, self._session.document.path
        record = scene.hand_in
        if record and path and student_key(record.student) == student_key(self.student):
            for number, exercise in lesson.assignments.items():
                if (exercise.lesson, exercise.label) == (record.lesson, record.exercise):
                    self._attempts[number] = scene, path
                    QTimer.singleShot(0, self, partial(self._open, lesson, number))
                    return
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
        if not task or self.done or self.is_asking or self._entering or self.drag.is_running:
            return
        is_still_playing = task.action == "solve" and not self._session.timeline.at_end
        if task.action not in self._actions or is_still_playing or self._session.solving.is_solving:
            return
        if not self.failures(task.until):
            self.done = True
            self.changed.emit()
