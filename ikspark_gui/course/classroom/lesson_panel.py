"""The lesson panel: a step's short text, formula, question and task."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QLineEdit, QVBoxLayout

from ikspark_gui.course.classroom.attempts import before_losing_attempts
from ikspark_gui.course.classroom.prose import rich_label
from ikspark_gui.course.classroom.reading_pane import ReadingPane
from ikspark_gui.course.lessons.glossary import with_links
from ikspark_gui.course.lessons.guide import Guide
from ikspark_gui.course.lessons.markup import rich, rich_paragraphs
from ikspark_gui.course.lessons.steps import Assignment, Lesson, Question, Step, Task
from ikspark_gui.look import STATUS_COLORS
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.form import Form
from ikspark_gui.widgets.formula import Formula
from ikspark_gui.widgets.live import FormPanel
from ikspark_gui.widgets.text import button, plain_label, row

# Told only to a learner at the keyboard, and not to the audience of a presentation
_KEYS = {
    "step": "The right arrow key takes one step.",
    "rewind": "The Home key does that.",
    "flip": "The N key does that.",
}


class LessonPanel(FormPanel):
    """Shows the open step's text, question, task and exercise, with the buttons to go on.

    `open_lesson` takes a lesson's number; `save_scene` asks where to save the open scene.
    """

    left = Signal(object)  # the lesson that Leave or Finish has closed

    def __init__(
        self,
        session: Session,
        guide: Guide,
        reading: ReadingPane,
        open_lesson: Callable[[str], object],
        save_scene: Callable[[], object],
    ) -> None:
        super().__init__(session, guide.changed, reading.turned)
        self._guide, self._reading = guide, reading
        self._open_lesson, self._save_scene = open_lesson, save_scene
        self._term: int | None = None  # the glossary's term that is open
        self._was_asking = False
        guide.stepped.connect(self._on_step)
        self.area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.explain = button(
            "Full explanation",
            partial(reading.toggle, "explanation"),
            "The derivation, a worked example, and where to find it in the paper",
        )
        self.exercises = button(
            "Exercises",
            partial(reading.toggle, "exercises"),
            "This lesson's exercises, with worked solutions",
        )
        self.explain.setCheckable(True)
        self.exercises.setCheckable(True)
        self.back = button("Back", partial(guide.move, -1))
        self.forward = button("Next", self._forward)
        for footer in (
            row(self.explain, self.exercises),
            row(self.back, button("Leave", self._leave), self.forward),
        ):
            footer.setContentsMargins(8, 1, 8, 3)
            self.column.addWidget(footer)

    def structure(self) -> object:
        guide = self._guide
        return (
            id(guide.lesson),
            guide.number,
            guide.answer,
            guide.done,
            guide.remark,
            self._term,
            guide.student,
        )

    def refresh(self) -> None:
        super().refresh()
        self.explain.setChecked(self._reading.page == "explanation")
        self.exercises.setChecked(self._reading.page == "exercises")

    def define(self, number: str) -> None:
        """Open or close the meaning of the glossary's term with this index."""
        self._term = None if int(number) == self._term else int(number)
        self.invalidate()

    def build(self, form: Form) -> None:
        guide, lesson, step = self._guide, self._guide.lesson, self._guide.step
        if lesson is None or step is None:
            return
        self._add_heading(form, lesson, step)
        if step.text:
            self._prose(form, step.text)
        if self._term is not None:
            term, meaning = list(lesson.glossary.items())[self._term]
            self._prose(form, f"**{term}**: {meaning}", self.look.colors.muted)
            form.buttons(("Close", partial(self.define, str(self._term)), ""))
        if step.formula:
            form.add("", Formula(self.session, step.formula))
        if step.question and guide.is_asking:
            self._add_question(form, step.question)
        else:
            if step.question:
                self._add_answer(form, step.question)
            if step.task:
                self._add_task(form, step.task)
            if guide.assignment:
                self._add_exercise(form, guide.assignment)
            self._add_ending(form, lesson, step)
        self._set_buttons(lesson)
        has_news = self._was_asking or guide.done or guide.remark
        if has_news and not guide.is_asking and self._term is None:  # it is at the bottom
            bar = self.area.verticalScrollBar()
            QTimer.singleShot(150, self, lambda: bar.setValue(bar.maximum()))
        self._was_asking = guide.is_asking

    def _on_step(self) -> None:
        self._term, self._was_asking = None, False

    def _set_buttons(self, lesson: Lesson) -> None:
        guide = self._guide
        self.back.setEnabled(guide.neighbour(-1) is not None)
        if guide.neighbour(1) is not None:
            self.forward.setText("Next")
        else:
            following = guide.following_lesson
            self.forward.setText(f"Lesson {following}" if following else "Finish")
        self.explain.setVisible(
            any(
                step.explanation or (step.exercise and step.exercise.worked)
                for step in lesson.steps
            )
            or bool(lesson.introduction or self._reading.page)
        )
        self.exercises.setVisible(bool(lesson.assignments or lesson.problems))

    def _forward(self) -> None:
        if self._guide.neighbour(1) is not None:
            self._guide.move(1)
        elif number := self._guide.following_lesson:
            self._open_lesson(str(number))
        else:
            self._leave()

    def _leave(self) -> None:
        lesson = self._guide.lesson

        def leave() -> None:
            self._guide.leave()
            self.left.emit(lesson)

        before_losing_attempts(self, self.session, self._guide, leave)

    def _prose(self, form: Form, text: str, tint: str = "") -> None:
        markup, lesson = rich_paragraphs(text), self._guide.lesson
        if lesson and not self._guide.is_asking:  # a definition could answer an open question
            markup = with_links(markup, list(lesson.glossary))
        label = rich_label(markup, self.look.font(1.1), tint)
        label.linkActivated.connect(self.define)
        form.add("", label)

    def _add_heading(self, form: Form, lesson: Lesson, step: Step) -> None:
        guide = self._guide
        place = f"{lesson.title}\nStep {guide.number + 1} of {len(lesson.steps)}"
        if step.deeper:
            place += ", optional"
        if step.ours:
            place += ", beyond the paper"
        form.note(lambda: place).setStyleSheet(f"color: {self.look.colors.muted}")
        if step.title:
            form.add("", rich_label(rich(guide.heading), self.look.font(1.25, bold=True)))
        if guide.number == 0 and 0 < guide.left_at < len(lesson.steps):
            form.buttons(
                (f"Go on at step {guide.left_at + 1}", partial(guide.go, guide.left_at), "")
            )

    def _add_question(self, form: Form, question: Question) -> None:
        self._prose(form, f"**{question.ask}**", self.look.colors.accent)
        for choice in question.choices:
            # A button cannot wrap its text, but it can hold a label that does.
            widget = form.fields[choice] = button("", partial(self._guide.choose, choice))
            widget.setAccessibleName(choice)
            label = plain_label(choice)
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
            label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            layout = QVBoxLayout(widget)
            layout.setContentsMargins(6, 2, 6, 2)
            layout.addWidget(label)
            widget.setMinimumHeight(label.heightForWidth(self.width() - 50) + 12)
            form.add("", widget)

    def _add_answer(self, form: Form, question: Question) -> None:
        chosen, paragraphs = self._guide.answer, [question.ask]
        is_wrong = chosen in question.choices and chosen != question.answer
        if is_wrong:
            paragraphs.append(f"**Not quite.** {question.wrong.get(chosen or '', '')}")
        opening = "Right" if chosen == question.answer else "The answer"
        paragraphs.append(f"**{opening}: {question.answer}.** {question.reveal}")
        color = STATUS_COLORS["closest" if is_wrong else "solved"]
        self._prose(form, "\n\n".join(paragraphs), color)

    def _add_task(self, form: Form, task: Task) -> None:
        if self._guide.done:
            self._prose(form, f"**✓ Done.** {task.text}", STATUS_COLORS["solved"])
        else:
            self._prose(
                form,
                f"**Try it.** {task.text} {_KEYS.get(task.action, '')}",
                self.look.colors.accent,
            )
            form.buttons(("Show me", self._guide.show_me, ""))

    def _add_exercise(self, form: Form, assignment: Assignment) -> None:
        guide, text = self._guide, assignment.exercise.text
        self._prose(form, f"**Exercise {assignment.label}.** {text}", self.look.colors.accent)
        form.note(lambda: "Your name or student number")
        self._name = QLineEdit(guide.student, maxLength=100)
        self._name.editingFinished.connect(self._take_name)
        form.add("", form.fields.setdefault("Your name", self._name))
        if guide.needs_student:
            self._prose(form, "Each student gets a variant of their own. Type your name to begin.")
            form.buttons(("Begin", self._take_name, ""))
            return
        if guide.done:
            self._prose(form, "**✓ Right.**", STATUS_COLORS["solved"])
        elif guide.remark:
            self._prose(form, guide.remark, STATUS_COLORS["closest"])
        actions: list[tuple[str, Callable[[], object], str]] = [
            ("Check it", guide.hand_in, "Solve your scene afresh, and mark it"),
            ("Save it…", self._save_work, "Save your scene with your name, to hand in"),
        ]
        if assignment.solution:
            tip = "Once you have seen it, this exercise earns no mark"
            actions.append(("A solution", partial(self._show_solution, assignment), tip))
        form.buttons(*actions)

    def _take_name(self) -> None:
        """Pass on a newly typed name. Later, since that may rebuild the form."""
        if self._name.isModified():
            self._name.setModified(False)
            QTimer.singleShot(0, self, partial(self._guide.set_student, self._name.text()))

    def _save_work(self) -> None:
        self._take_name()
        QTimer.singleShot(0, self, self._sign_and_save)

    def _sign_and_save(self) -> None:
        self._guide.sign()
        self._save_scene()

    def _show_solution(self, assignment: Assignment) -> None:
        self._guide.show_solution()
        self._reading.show_solution(assignment.label)
        if assignment.exercise.worked and self._reading.page != "explanation":
            self._reading.toggle("explanation")

    def _add_ending(self, form: Form, lesson: Lesson, step: Step) -> None:
        guide, following = self._guide, self._guide.number + 1
        if following < len(lesson.steps) and guide.neighbour(1) != following:
            form.buttons((f"Go deeper: step {following + 1}", partial(guide.go, following), ""))
        is_owed = (step.task or step.exercise) and not guide.done
        if lesson.recap and guide.neighbour(1) is None and not is_owed:
            points = "".join(f"\n\n• {point}" for point in lesson.recap)
            self._prose(form, f"**Recap**{points}", self.look.colors.muted)
