"""Leading a learner through a lesson, and noticing what they have done."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ikspark.model.phrases import counted
from ikspark_gui import edits
from ikspark_gui.edits import Selection
from ikspark_gui.lessons.facts import Facts, unmet
from ikspark_gui.lessons.lesson_file import Lesson, Step
from ikspark_gui.session import Session


def _key(lesson: Path, what: str) -> str:
    return f"progress/{lesson.stem}/{what}"


class Guide(QObject):
    changed = Signal()
    stepped = Signal()  # another step is about to be shown
    panels_wanted = Signal(object)  # the instruments that this step needs; None when it is over

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.lesson: Lesson | None = None
        self.number, self.done = 0, False
        self.answer: str | None = None  # empty if it was revealed with nobody choosing
        self._actions: set[str] = set()
        self._entering = self._marking = False
        self.remark = ""  # on the latest try at an exercise
        self.left_at = 0  # the step that this lesson was last left on
        session.timeline.changed.connect(self._mark)
        session.acted.connect(self._note)
        session.timeline.moved.connect(self._on_move)
        session.document.selected.connect(self._on_select)
        session.document.gesture_ended.connect(self._check)
        session.document.changed.connect(self._drop_remark)
        session.document.opened.connect(self._on_open)

    @property
    def step(self) -> Step | None:
        return self.lesson.steps[self.number] if self.lesson else None

    @property
    def is_asking(self) -> bool:
        return self.step is not None and self.step.question is not None and self.answer is None

    @property
    def holds_first_iterate(self) -> bool:
        """Whether this step is about the relaxation alone, so a clicker should not run on."""
        step, timeline = self.step, self._session.timeline
        if step is None or step.show != "first" or (step.task and step.task.action == "step"):
            return False
        return timeline.position == 0 and not timeline.running

    def begin(self, lesson: Lesson) -> None:
        self.lesson = lesson
        self.left_at = int(str(self._session.settings.value(_key(lesson.path, "step"), 0, int)))
        self.go(0)

    def has_finished(self, path: Path) -> bool:
        return bool(self._session.settings.value(_key(path, "finished"), False, bool))

    def neighbour(self, way: int) -> int | None:
        """The next or the last step of the core path; from a deeper step, simply the next."""
        steps = self.lesson.steps if self.lesson else ()
        for number in range(self.number + way, len(steps) if way > 0 else -1, way):
            if not steps[number].deeper or steps[self.number].deeper:
                return number
        return None

    def move(self, way: int) -> None:
        if (number := self.neighbour(way)) is not None:
            self.go(number)

    def leave(self) -> None:
        if self.lesson is not None:
            self.lesson = None
            self._session.look.set("teaching", False)
            self._hold(False)
            self.panels_wanted.emit(None)
            self.changed.emit()

    def go(self, number: int) -> None:
        if self.lesson is None or not 0 <= number < len(self.lesson.steps):
            return
        session, step = self._session, self.lesson.steps[number]
        previous = session.recording if step.pin and number == self.number + 1 else None
        self.number, self.answer, self.done, self._entering = number, None, False, True
        self._actions, self.remark, self._marking = set(), "", False
        if number:
            session.settings.setValue(_key(self.lesson.path, "step"), number)
        if self.neighbour(1) is None:
            session.settings.setValue(_key(self.lesson.path, "finished"), True)
        self.stepped.emit()
        session.look.set("teaching", True)
        session.open(self.lesson.scenes[number], solve=False)
        session.pin(("Step before", previous) if previous else None)
        self._entering = False
        if step.question is None:
            self._run(step)
        else:  # a run or a picture could give the answer away
            self._hold(True)
            self.panels_wanted.emit(())
        self.changed.emit()

    def choose(self, answer: str) -> None:
        if self.step is not None and self.is_asking:
            self.answer = answer
            self._hold(False)
            self._run(self.step)
            self.changed.emit()

    def advance(self) -> None:
        """What a clicker's button does once the timeline has nothing left to show."""
        if self.step is None:
            return
        if self.is_asking and self._session.look.presenting:  # the room has had its say
            self.choose("")
        elif self.is_asking:
            self._session.ask_for_an_answer()
        elif self.step.task and not self.done and "shown" not in self._actions:
            self.show_me()
        else:
            self.move(1)

    def show_me(self) -> None:
        """Do the step's task, as the learner would."""
        if self.step is None or (task := self.step.task) is None:
            return
        session, timeline = self._session, self._session.timeline
        self._actions.add("shown")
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
            actions = {
                "solve": session.solve,
                "step": timeline.play,
                "rewind": lambda: timeline.seek(0),
                "flip": session.next_posture,
            }
            actions[task.action]()

    def failures(self, facts: Facts) -> list[str]:
        session = self._session
        if session.result is None:
            return ["there is no verdict yet"] if facts != Facts() else []
        return unmet(facts, session.scene.robot, session.timeline.frames, session.result)

    def hand_in(self) -> None:
        """Solve the learner's scene afresh, and mark the exercise by that run."""
        if self.lesson is None or self.step is None or (exercise := self.step.exercise) is None:
            return
        given, scene = self.lesson.scenes[self.number], self._session.scene
        free = {key: getattr(scene, key) for key in exercise.free}
        if edits.as_problem(replace(given, **free)) != edits.as_problem(scene):
            self.remark = (
                f"Change only the {' and '.join(exercise.free)}; Undo takes the rest back."
            )
        elif len(scene.obstacles) > exercise.most_obstacles:
            self.remark = f"Use at most {counted(exercise.most_obstacles, 'obstacle')}."
        else:
            self._session.solve(show="end")
            self.remark, self._marking = "Solving…", True
        self.changed.emit()

    def show_solution(self) -> None:
        if self.lesson is not None and self.number in self.lesson.solutions:
            self._session.document.edit(self.lesson.solutions[self.number], "Show a solution")
            self.hand_in()

    def _drop_remark(self) -> None:
        """It spoke of the scene as it was handed in."""
        if self.remark:
            self.remark, self._marking = "", False
            self.changed.emit()

    def _mark(self) -> None:
        exercise, result = self.step and self.step.exercise, self._session.result
        if self._marking and exercise and result:
            self._marking, self.done = False, not self.failures(exercise.until)
            self.remark = "" if self.done else f"Not yet. {result.headline}. {exercise.hint}"
            self.changed.emit()

    def _hold(self, is_held: bool) -> None:
        self._session.document.is_held = is_held
        self._session.timeline.changed.emit()

    def _run(self, step: Step) -> None:
        if self.lesson is not None:
            self.panels_wanted.emit(self.lesson.panels if step.panels is None else step.panels)
        if step.show != "nothing":
            self._session.solve(show=step.show)
        self._actions = set()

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
        if not task or self.done or self.is_asking or task.action not in self._actions:
            return
        waits = task.action == "solve" and not self._session.timeline.at_end
        if not waits and not self._session.is_solving and not self.failures(task.until):
            self.done = True
            self.changed.emit()
