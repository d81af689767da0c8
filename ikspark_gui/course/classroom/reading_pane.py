"""The column beside a step that holds its full explanation, or the lesson's exercises."""

import html
from functools import partial
from typing import Literal

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QFontDatabase, QPalette

from ikspark_gui.course.classroom.prose import rich_label
from ikspark_gui.course.lessons.guide import Guide
from ikspark_gui.course.lessons.markup import blocks_of, rich
from ikspark_gui.course.lessons.steps import Lesson, Step
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.book_type import book_font
from ikspark_gui.widgets.form import Form
from ikspark_gui.widgets.formula import Formula
from ikspark_gui.widgets.live import FormPanel

Page = Literal["explanation", "exercises"]
_TEXT_PIXELS = 17


class ReadingPane(FormPanel):
    """Shows the step's explanation or the lesson's exercises. `page` is None while it is closed."""

    turned = Signal()

    def __init__(self, session: Session, guide: Guide) -> None:
        super().__init__(session, guide.changed)
        self._guide = guide
        self.page: Page | None = None
        self._solutions: set[str] = set()  # the labels of those that the learner has opened
        self.area.setBackgroundRole(QPalette.ColorRole.Base)
        self.area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        guide.stepped.connect(self._on_step)

    def toggle(self, page: Page) -> None:
        """Open a page, or close it if it is open."""
        self.page = None if page == self.page else page
        self.turned.emit()
        self.invalidate()

    def show_solution(self, label: str) -> None:
        """Add an exercise's worked solution to the page, without losing the reader's place."""
        self._solutions.add(label)
        bar = self.area.verticalScrollBar()
        QTimer.singleShot(150, self, partial(bar.setValue, bar.value()))
        self.invalidate()

    def _on_step(self) -> None:
        self._solutions = set()
        if self.page == "exercises":
            self.toggle("exercises")

    def structure(self) -> object:
        guide = self._guide
        return id(guide.lesson), guide.number, guide.is_asking, self.page, len(self._solutions)

    def build(self, form: Form) -> None:
        lesson, step = self._guide.lesson, self._guide.step
        if layout := form.layout():
            layout.setContentsMargins(16, 8, 14, 16)
            layout.setSpacing(7)
        if lesson and self.page == "exercises":
            self._add_exercises(form, lesson)
        elif lesson and step:
            self._add_explanation(form, lesson, step)

    def _add_explanation(self, form: Form, lesson: Lesson, step: Step) -> None:
        guide = self._guide
        if guide.number == 0 and lesson.introduction:
            self._add_title(form, lesson.title)
            self._add_text(form, lesson.introduction)
        self._add_title(form, guide.heading)
        if guide.is_asking:
            self._add_text(form, "Make your prediction first: the explanation would give it away.")
        elif assignment := guide.assignment:
            self._add_text(form, step.explanation)
            self._add_solution(form, assignment.label, assignment.exercise.worked)
        else:
            self._add_text(form, step.explanation or "This step has no further explanation.")

    def _add_exercises(self, form: Form, lesson: Lesson) -> None:
        for number, assignment in lesson.assignments.items():
            self._add_title(form, f"Exercise {assignment.label} (in the window)")
            self._add_text(form, f"{lesson.steps[number].text}\n\n{assignment.exercise.text}")
            form.buttons((f"Open exercise {assignment.label}", partial(self._guide.go, number), ""))
        for label, problem in lesson.problems.items():
            self._add_title(form, f"Exercise {label} ({problem.kind}): {problem.title}")
            self._add_text(form, problem.text)
            self._add_solution(form, label, problem.worked)

    def _add_solution(self, form: Form, label: str, worked: str) -> None:
        if label in self._solutions:
            self._add_text(form, f"## Worked solution\n{worked}")
        elif worked:
            form.buttons((f"Show the solution to {label}", partial(self.show_solution, label), ""))

    def _add_title(self, form: Form, text: str) -> None:
        form.add("", rich_label(rich(text), book_font(_TEXT_PIXELS + 3, bold=True)))

    def _add_text(self, form: Form, text: str) -> None:
        for kind, content in blocks_of(text):
            if kind == "formula":
                form.add("", Formula(self.session, content))
                continue
            font, markup = book_font(_TEXT_PIXELS, bold=kind == "heading"), rich(content)
            if kind == "heading":
                markup = f"<span style='color: {self.look.colors.accent}'>{markup}</span>"
            elif kind == "item":
                markup = f"<table><tr><td>•&nbsp;</td><td>{markup}</td></tr></table>"
            elif kind == "code":
                font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
                font.setPixelSize(11)
                markup = f"<p style='white-space: pre-wrap'>{html.escape(content)}</p>"
            label = rich_label(markup, font)
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            form.add("", label)
