"""The course as lecture notes: which text and pictures go where. `widgets.pages` sets them."""

import html
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtGui import QFontDatabase

from ikspark.formats.text.files import write_atomically
from ikspark_gui.actions.preparing import prepare
from ikspark_gui.course.classroom.capture import StepCapture
from ikspark_gui.course.lessons.guide import Guide
from ikspark_gui.course.lessons.lesson_file import bundled_lessons, load_lesson
from ikspark_gui.course.lessons.markup import blocks_of, rich, rich_paragraphs
from ikspark_gui.course.lessons.steps import Lesson, Question
from ikspark_gui.look import LIGHT, STATUS_COLORS
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.view import View
from ikspark_gui.widgets.book_type import book_font
from ikspark_gui.widgets.pages import (
    PAGE,
    TEXT_PIXELS,
    Box,
    Page,
    formula_box,
    paginate,
    pdf_of,
    pictures_box,
    stacked,
    text_box,
)

_TITLE = "Inverse kinematics by convex relaxation"
_PREFACE = (
    "These notes go with the lessons of IKSPARK, in which every picture can be moved with the "
    "mouse. They need only first-year linear algebra and trigonometry. The method is from "
    'Liangting Wu and Roberto Tron, "IKSPARK: Obstacle-Aware Inverse Kinematics via Convex '
    'Optimization", called *the paper* below. Lengths are in metres.'
)
_WITH_ANSWERS = "Answers to the questions, and worked solutions to the exercises, are at the end."
_WITHOUT_ANSWERS = (
    "This copy has no answer key and no solutions to the exercises. A step with a prediction "
    "stops at its question, and is explained at the end of its lesson."
)
_PICTURE_HEIGHT, _TABLE_HEIGHT = 265, 400


def _heading(text: str, pixels: int, space_above: float, color: str = "black") -> Box:
    box = text_box(f"<span style='color: {color}'>{text}</span>", book_font(pixels, bold=True))
    return replace(box, space_above=space_above, keeps_next=True)


def _chapter(title: str) -> Box:
    heading = _heading(html.escape(title), 23, 40, LIGHT.accent)
    return replace(heading, chapter=title, room=0.33 * PAGE.height())


def _prose(text: str) -> list[Box]:
    """Return the boxes of a long text. A formula stays on the page of the sentence before it."""
    boxes: list[Box] = []
    for kind, content in blocks_of(text):
        if kind == "heading":
            boxes.append(_heading(f"<i>{rich(content)}</i>", TEXT_PIXELS, 9))
        elif kind == "formula":
            boxes[-1:] = [replace(box, keeps_next=True) for box in boxes[-1:]]
            boxes.append(formula_box(content))
        elif kind == "code":
            font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
            font.setPixelSize(10)
            code = f"<p style='white-space: pre-wrap'>{html.escape(content)}</p>"
            boxes.append(text_box(code, font, tint=LIGHT.muted))
        elif kind == "item":
            item = f"<table><tr><td>•&nbsp;&nbsp;</td><td>{rich(content)}</td></tr></table>"
            boxes.append(replace(text_box(item, indent=8), space_above=1))
        else:
            boxes.append(text_box(rich(content)))
    return boxes


def _question(question: Question) -> Box:
    choices = ("&nbsp;" * 5 + " ").join(
        f"☐&nbsp;{html.escape(choice).replace(' ', '&nbsp;')}" for choice in question.choices
    )
    return text_box(f"<b>Predict.</b> {rich(question.ask)}<br>{choices}", tint=LIGHT.accent)


class LectureNotes:
    """Writes lessons as a PDF, playing each step in the window for its picture."""

    def __init__(self, session: Session, guide: Guide, view: View) -> None:
        self._session, self._guide = session, guide
        self._capture = StepCapture(session, guide, view)
        self._answers: list[Box] = []
        self._afterwards: list[Box] = []  # what a lesson explains only after its predictions
        self.pages: list[Page] = []

    @property
    def text(self) -> str:
        """All the words that have been set, in order."""
        return "\n".join(box.words for page in self.pages for _, box in page.boxes)

    def write(
        self,
        lessons: Sequence[Path],
        path: Path,
        *,
        answers: bool = True,
        goes_on: Callable[[str], bool] = lambda _: True,
    ) -> bool:
        """Write these lesson files to `path` as a PDF, with or without the `answers`.

        `goes_on` is told each step's label, and may cancel. Gives whether the file was written.
        """
        loaded, look = [load_lesson(lesson) for lesson in lessons], self._session.look
        was_dark, self._answers = look.dark, []
        look.set("dark", False)
        try:
            chapters = [self._lesson(lesson, answers, goes_on) for lesson in loaded]
        finally:
            self._guide.leave()
            look.set("dark", was_dark)
        if not all(chapters):
            return False
        body = [box for chapter in chapters for box in chapter]
        body += self._glossary(loaded)
        if answers and self._answers:
            # Last and on a new page, so that the key can be held back from a printed copy
            body += [replace(_chapter("Answers and solutions"), room=PAGE.height()), *self._answers]
        title = _TITLE if len(loaded) > 1 else loaded[0].title
        note = _WITH_ANSWERS if answers else _WITHOUT_ANSWERS
        front = [_heading(html.escape(_TITLE), 30, 0), *_prose(f"{_PREFACE}\n\n{note}")]
        if len(loaded) > 1:
            self.pages = paginate(body)
            self.pages.insert(0, paginate([*front, *self._contents(self.pages)])[0])
        else:
            self.pages = paginate([*front, *body])
        write_atomically(path, pdf_of(self.pages, title))
        return True

    def _contents(self, pages: Sequence[Page]) -> list[Box]:
        """Return the table of contents, for pages that will follow one title page."""
        rows = "".join(
            f"<tr><td>{html.escape(box.chapter)}</td><td align='right'>{number}</td></tr>"
            for number, page in enumerate(pages, 2)
            for _, box in page.boxes
            if box.chapter
        )
        table = text_box(f"<table width='100%' cellpadding='7'>{rows}</table>", book_font(17))
        return [_heading("Contents", 23, 60, LIGHT.accent), table]

    def _lesson(self, lesson: Lesson, answers: bool, goes_on: Callable[[str], bool]) -> list[Box]:
        """Return a lesson's boxes, or none if it was cancelled. Keep its answers for the end."""
        bundled, title = bundled_lessons(), lesson.title
        if lesson.path in bundled:
            title = f"{bundled.index(lesson.path) + 1}. {title}"
        boxes = [_chapter(title), *_prose(lesson.introduction)]
        exercises, solutions, self._afterwards = [], [], []
        for number, scene in enumerate(lesson.scenes):
            if not goes_on(lesson.labels[number]):
                return []
            prepare(scene)
            self._guide.begin(lesson, number, is_remembered=False)
            if assignment := lesson.assignments.get(number):
                step, name = lesson.steps[number], f"Exercise {assignment.label}"
                text = f"{step.text}\n\n{assignment.exercise.text}\n\n{step.explanation}"
                where = f"{name} (in the window, step {lesson.labels[number]}). {step.title}"
                exercises += [_heading(rich(where), TEXT_PIXELS, 12), *_prose(text)]
                solutions += [_heading(name, TEXT_PIXELS, 12), *_prose(assignment.exercise.worked)]
                if answers and assignment.solution:
                    self._session.document.edit(assignment.solution, "Show a solution")
                    self._session.solving.solve(show="end")
                    solutions.append(self._figure(f"A solution to exercise {assignment.label}."))
            else:
                boxes += self._step(lesson, number, answers)
        for label, problem in lesson.problems.items():
            heading = rich(f"Exercise {label} ({problem.kind}). {problem.title}")
            exercises += [_heading(heading, TEXT_PIXELS, 12), *_prose(problem.text)]
            solutions += [_heading(heading, TEXT_PIXELS, 12), *_prose(problem.worked)]
        if self._afterwards:
            boxes += [
                _heading("Read on once you have predicted", 19, 30, LIGHT.accent),
                *self._afterwards,
            ]
        if lesson.recap:
            points = rich_paragraphs("".join(["**Recap**", *(f"\n\n• {p}" for p in lesson.recap)]))
            boxes.append(replace(text_box(points, tint=STATUS_COLORS["solved"]), space_above=14))
        self._answers += solutions
        return [*boxes, _heading("Exercises", 17, 18), *exercises] if exercises else boxes

    def _step(self, lesson: Lesson, number: int, answers: bool) -> list[Box]:
        step, label = lesson.steps[number], lesson.labels[number]
        marks = [
            word
            for word, is_so in (("optional", step.deeper), ("beyond the paper", step.ours))
            if is_so
        ]
        if lesson.minutes:
            marks.append(f"{lesson.minutes[number]:g} min")
        aside = (
            f" <span style='font: 13px; color: gray'>({', '.join(marks)})</span>" if marks else ""
        )
        boxes = [_heading(f"{label}&ensp;{rich(step.title)}{aside}", 17, 18)]
        boxes += _prose(f"{step.text}\n\n$${step.formula}$$" if step.formula else step.text)
        if question := step.question:
            boxes.append(_question(question))
            why_not = "".join(f"\n- *{choice}?* {why}" for choice, why in question.wrong.items())
            self._answers += [_heading(f"Question {label}", TEXT_PIXELS, 12)]
            self._answers += _prose(f"**{question.answer}.** {question.reveal}{why_not}")
            if not answers:  # the title, the solved picture and the explanation tell the answer
                self._afterwards += (
                    [boxes[0], *_prose(step.explanation)] if step.explanation else []
                )
                heading = _heading(f"{label}&ensp;A prediction{aside}", 17, 18)
                return [heading, *boxes[1:], self._figure(f"**Figure {label}.** Before the solve.")]
            self._guide.choose(question.answer)
        caption = f"**Figure {label}.** {step.caption or step.title}"
        boxes.append(self._figure(caption))
        if step.task:
            boxes.append(text_box(f"<b>Try it.</b> {rich(step.task.text)}", tint=LIGHT.muted))
        return boxes + _prose(step.explanation)

    def _figure(self, caption: str) -> Box:
        height = _TABLE_HEIGHT if self._guide.step and self._guide.step.table else _PICTURE_HEIGHT
        pictures = pictures_box(self._capture.pictures(), height)
        words = text_box(f"<center>{rich(caption)}</center>", book_font(12))
        whole = stacked([pictures, words])
        return replace(whole, height=whole.height + 4, floats=True)

    def _glossary(self, lessons: Sequence[Lesson]) -> list[Box]:
        terms = {term: meaning for lesson in lessons for term, meaning in lesson.glossary.items()}
        entries = (rich(f"**{term}**: {terms[term]}") for term in sorted(terms, key=str.lower))
        small = book_font(TEXT_PIXELS - 1)
        return [
            _chapter("Glossary"),
            *(replace(text_box(e, small), space_above=3) for e in entries),
        ]
