"""The lesson panel: a step's text, formula, question and task."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLabel, QSizePolicy, QVBoxLayout

from ikspark_gui.lessons.glossary import with_links
from ikspark_gui.lessons.guide import Guide
from ikspark_gui.lessons.lesson_file import Exercise, Lesson, Question, Task, bundled_lessons
from ikspark_gui.look import STATUS_COLORS, faded
from ikspark_gui.session import Session
from ikspark_gui.widgets.form import Form
from ikspark_gui.widgets.formula import Formula
from ikspark_gui.widgets.live import FormPanel
from ikspark_gui.widgets.text import button, emphasised, plain_label, row


class LessonPanel(FormPanel):
    def __init__(
        self, session: Session, guide: Guide, open_lesson: Callable[[str], object]
    ) -> None:
        super().__init__(session, guide.changed)
        self._guide, self._open_lesson = guide, open_lesson
        self._term: int | None = None  # the glossary's term that is open
        guide.stepped.connect(self._close_term)
        self.back = button("Back", lambda: guide.move(-1))
        self.forward = button("Next", self._forward)
        footer = row(self.back, button("Leave", guide.leave), self.forward)
        footer.setContentsMargins(8, 2, 8, 6)
        self.column.addWidget(footer)

    def structure(self) -> object:
        guide = self._guide
        return id(guide.lesson), guide.number, guide.answer, guide.done, guide.remark, self._term

    def _next_lesson(self) -> int | None:
        """Its number, at the last step of a bundled lesson that is not the last."""
        lesson, paths = self._guide.lesson, bundled_lessons()
        if lesson and self._guide.neighbour(1) is None and lesson.path in paths[:-1]:
            return paths.index(lesson.path) + 2
        return None

    def _forward(self) -> None:
        if number := self._next_lesson():
            self._open_lesson(str(number))
        elif self._guide.neighbour(1) is None:
            self._guide.leave()
        else:
            self._guide.move(1)

    def _prose(self, form: Form, markup: str, color: str = "") -> None:
        terms = list(self._guide.lesson.glossary) if self._guide.lesson else []
        # A definition could answer an open question.
        markup = markup if self._guide.is_asking else with_links(markup, terms)
        label = QLabel(markup, wordWrap=True, textFormat=Qt.TextFormat.RichText)
        label.linkActivated.connect(self.define)
        label.setFont(self.look.font(1.0 if self.look.presenting else 1.13))
        label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)
        label.setWordWrap(True)
        if color:
            tint = faded(color, 0.13).name(faded(color, 0).NameFormat.HexArgb)
            label.setStyleSheet(
                f"background: {tint}; border-left: 3px solid {color}; padding: 3px 5px"
            )
        form.add("", label)

    def define(self, number: str) -> None:
        self._term = None if int(number) == self._term else int(number)
        self.invalidate()

    def _close_term(self) -> None:
        self._term = None

    def build(self, form: Form) -> None:
        guide, lesson, step = self._guide, self._guide.lesson, self._guide.step
        if lesson is None or step is None:
            return
        form.heading(lesson.title).setFont(self.look.font(1.25, bold=True))
        tags = ", deeper" * step.deeper + "; ours, not the paper's" * step.ours
        form.note(lambda: f"Step {guide.number + 1} of {len(lesson.steps)}{tags}").setStyleSheet(
            f"color: {self.look.colors.muted}"
        )
        if guide.number == 0 < guide.left_at < len(lesson.steps) and not self.look.presenting:
            form.buttons(
                (f"Go on at step {guide.left_at + 1}", lambda: guide.go(guide.left_at), "")
            )
        is_answered = guide.answer is not None
        if not (self.look.presenting and is_answered):  # the room has read it, and space is short
            self._prose(form, emphasised(step.text))
        if self._term is not None:
            term, meaning = list(lesson.glossary.items())[self._term]
            self._prose(form, emphasised(f"**{term}**: {meaning}"), self.look.colors.muted)
            form.buttons(("Close", lambda: self.define(str(self._term)), ""))
        if step.formula:
            form.add("", Formula(self.session, step.formula))
        if step.question:
            self._add_question(form, step.question)
        if step.task and not guide.is_asking:
            self._add_task(form, step.task)
        if step.exercise and not guide.is_asking:
            self._add_exercise(form, step.exercise)
        if not guide.is_asking:
            self._add_ending(form, lesson)
        following = self._next_lesson()
        self.back.setEnabled(guide.number > 0)
        onward = "Finish" if guide.neighbour(1) is None else "Next"
        self.forward.setText(f"Lesson {following}" if following else onward)
        if is_answered or guide.done:  # what has just appeared is at the bottom
            bar = self.area.verticalScrollBar()
            QTimer.singleShot(150, self, lambda: bar.setValue(bar.maximum()))

    def _add_question(self, form: Form, question: Question) -> None:
        guide, accent = self._guide, self.look.colors.accent
        if guide.answer is not None:
            right = guide.answer == question.answer
            wrong = guide.answer in question.choices and not right
            paragraphs = (
                question.ask,
                *[f"**Not quite.** {question.wrong.get(guide.answer, '')}"] * wrong,
                f"**{'Right' if right else 'The answer'}: {question.answer}.**",
                question.reveal,
            )
            markup = "".join(map(emphasised, paragraphs))
            self._prose(form, markup, STATUS_COLORS["closest" if wrong else "solved"])
            return
        self._prose(form, f"<b>{emphasised(question.ask)}</b>", accent)
        for choice in question.choices:
            # A button cannot wrap its text, but it can hold a label that does.
            widget = form.fields[choice] = button("", lambda text=choice: guide.choose(text))  # type: ignore[misc]
            widget.setAccessibleName(choice)
            label = plain_label(choice)
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
            label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            layout = QVBoxLayout(widget)
            layout.setContentsMargins(6, 2, 6, 2)
            layout.addWidget(label)
            widget.setMinimumHeight(label.heightForWidth(self.width() - 50) + 12)
            form.add("", widget)

    def _add_task(self, form: Form, task: Task) -> None:
        done = self._guide.done
        markup = emphasised(f"**{'✓ Done.' if done else 'Try it.'}** {task.text}")
        self._prose(form, markup, STATUS_COLORS["solved"] if done else self.look.colors.accent)
        if not done:
            form.buttons(("Show me", self._guide.show_me, ""))

    def _add_exercise(self, form: Form, exercise: Exercise) -> None:
        guide = self._guide
        markup = emphasised(f"**{'✓ Right.' if guide.done else 'Exercise.'}** {exercise.text}")
        self._prose(
            form, markup, STATUS_COLORS["solved"] if guide.done else self.look.colors.accent
        )
        if guide.remark:
            self._prose(form, emphasised(guide.remark), STATUS_COLORS["closest"])
        form.buttons(("Check it", guide.hand_in, ""), ("A solution", guide.show_solution, ""))

    def _add_ending(self, form: Form, lesson: Lesson) -> None:
        guide, following = self._guide, self._guide.number + 1
        if following < len(lesson.steps) and guide.neighbour(1) != following:
            form.buttons((f"Go deeper: step {following + 1}", lambda: guide.go(following), ""))
        is_owed = guide.step and guide.step.task and not guide.done
        if lesson.recap and guide.neighbour(1) is None and not (is_owed or self.look.presenting):
            points = "".join(f"\n\n• {point}" for point in lesson.recap)
            self._prose(form, emphasised(f"**Recap**{points}"), self.look.colors.muted)
