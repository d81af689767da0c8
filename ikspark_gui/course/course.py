"""The course, as the rest of the app sees it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from ikspark.formats.scenes.scene_file import load_scene
from ikspark.model.scene import Scene
from ikspark_gui.actions.dialogs import Dialogs
from ikspark_gui.actions.opening import Opener
from ikspark_gui.actions.preparing import prepare
from ikspark_gui.actions.saving import Saver
from ikspark_gui.actions.transport import Transport
from ikspark_gui.course.classroom.attempts import before_losing_attempts
from ikspark_gui.course.classroom.room import Classroom
from ikspark_gui.course.lessons.guide import Guide
from ikspark_gui.course.lessons.lesson_file import find_lesson, load_lesson
from ikspark_gui.course.lessons.steps import ExperimentName, Lesson
from ikspark_gui.state.session import FIRST_SCENE, Session
from ikspark_gui.viewport.view import View


class Course:
    """Opens lessons, and takes the forward and back keys while one is open.

    Its `classroom` is the middle of the window. `workplace` holds the 3D view, and fills the
    classroom while no lesson is open.
    """

    def __init__(
        self,
        session: Session,
        view: View,
        workplace: QWidget,
        opener: Opener,
        saver: Saver,
        dialogs: Dialogs,
    ) -> None:
        self.session, self.view = session, view
        self.opener, self.saver, self.dialogs = opener, saver, dialogs
        self.guide = Guide(session, saver.before_losing_scene)
        saver.before_losing_other_work = partial(
            before_losing_attempts, workplace, session, self.guide
        )
        self.guide.drag.pace = view.pacer.offer_move
        self.classroom = Classroom(session, self.guide, workplace, self.open, saver.save_as)
        self.transport = Transport(session, view, self._take_key)
        self._is_first_screen = True
        session.document.opened.connect(lambda: setattr(self, "_is_first_screen", False))
        opener.other_kinds |= dict.fromkeys((".yaml", ".yml"), self.open)

    def open(self, name: str, step: int | ExperimentName = 0, *, presenting: bool = False) -> None:
        """Open a lesson or a plan, by its number, name or path.

        It begins at the `step` with that index, or at the one that runs that experiment.
        """

        def read() -> Lesson:
            lesson = load_lesson(find_lesson(name))
            for scene in lesson.scenes:
                prepare(scene)
            return lesson

        def begin(lesson: Lesson) -> None:
            experiments = [each.experiment for each in lesson.steps]
            self.guide.begin(lesson, step if isinstance(step, int) else experiments.index(step))
            if presenting:
                self.session.look.set("presenting", True)

        self.opener.load("Opening the lesson…", read, begin)

    def return_after_tour(self, on_return: Callable[[], object]) -> None:
        """Have the tour end on the first screen, and call `on_return` once that is open."""

        def show(scene: Scene) -> None:
            self.session.open(scene)
            self.session.document.is_example = self._is_first_screen = True
            on_return()

        def after(lesson: Lesson) -> None:
            if lesson.path == find_lesson("tour"):
                self.opener.load("Opening the example…", partial(load_scene, FIRST_SCENE), show)

        self.classroom.text.left.connect(after)

    def next_slide(self) -> None:
        """Go forward, as a presenter's remote asks. On the first screen, start the demo."""
        self.guide.drag.finish()
        if self.session.document.gesture is not None:  # the mouse is dragging something
            return
        if self._is_first_screen:
            self.open("demo", presenting=True)
        else:
            self.transport.forward()

    def _take_key(self, way: int) -> bool:
        if self.guide.lesson is None:
            return False
        clicker = self.classroom.clicker
        clicker.forward() if way > 0 else clicker.back()
        return True
