"""The band under the picture in a presentation: one sentence, or one question."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QResizeEvent, QTextDocument
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from ikspark_gui.course.classroom.clicker import Clicker
from ikspark_gui.course.classroom.prose import rich_label
from ikspark_gui.course.lessons.guide import Guide
from ikspark_gui.course.lessons.markup import rich
from ikspark_gui.course.lessons.slides import Slide
from ikspark_gui.look import STATUS_COLORS
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.formula import Formula
from ikspark_gui.widgets.live import LivePanel
from ikspark_gui.widgets.text import button, plain_label, row

_CAPTIONS = {
    "answer": "The answer",
    "task": "Try it",
    "exercise": "Exercise",
    "recap": "Recap",
}
_SIDE_MARGIN, _FORMULA_SHARE, _SMALLEST_PIXELS = 28, 42, 12


class SlideStrip(LivePanel):
    """Shows the present slide. Its owner fixes its height, so that the picture holds still."""

    def __init__(self, session: Session, guide: Guide, clicker: Clicker) -> None:
        super().__init__(session, clicker.moved, guide.changed)
        self._guide, self._clicker = guide, clicker
        self._content = QWidget()
        self.column.setContentsMargins(_SIDE_MARGIN, 4, _SIDE_MARGIN, 8)
        self.column.addWidget(self._content)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.invalidate()

    def refresh(self) -> None:
        content = QWidget()
        if (slide := self._clicker.slide) is not None:
            self._fill(QVBoxLayout(content), slide)
        self.column.replaceWidget(self._content, content)
        self._content.hide()
        self._content.deleteLater()
        self._content = content
        content.show()

    def _fill(self, column: QVBoxLayout, slide: Slide) -> None:
        guide, lesson, step = self._guide, self._guide.lesson, self._guide.step
        if lesson is None or step is None:
            return
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        place = guide.heading if step.title and slide.kind != "recap" else lesson.title
        color = STATUS_COLORS["solved"] if slide.kind == "answer" else self.look.colors.accent
        is_shown_unasked = slide.kind == "task" and lesson.slides == "steps"
        words = "" if is_shown_unasked else _CAPTIONS.get(slide.kind, "")
        caption = f"<b style='color: {color}'>{words}</b>"
        markup = (
            f"<span style='color: {self.look.colors.muted}'>{rich(place)}</span>&emsp;{caption}"
        )
        heading = rich_label(markup, self.look.font())
        heading.setWordWrap(False)
        column.addWidget(heading)
        choices = step.question.choices if step.question and slide.kind == "question" else ()
        line = self.look.font().pixelSize()
        height = self.height() - line * (3.6 if choices else 1.8)
        width = (self.width() - 2 * _SIDE_MARGIN) * (
            1 - _FORMULA_SHARE / 96 if slide.formula else 1
        )
        sentence = rich_label(rich(slide.text), self._font_that_fits(slide.text, width, height))
        body = QHBoxLayout()
        body.addWidget(sentence, 100 - _FORMULA_SHARE)
        if slide.formula:
            formula = Formula(self.session, slide.formula)
            body.addWidget(formula, _FORMULA_SHARE, Qt.AlignmentFlag.AlignVCenter)
        column.addLayout(body, 1)
        if choices:
            column.addWidget(row(*map(self._choice, choices)))

    def _choice(self, text: str) -> QWidget:
        if self._guide.is_asking:
            return button(text, partial(self._guide.choose, text))
        label = plain_label(text)
        label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        return label

    def _font_that_fits(self, text: str, width: float, height: float) -> QFont:
        """Return the largest type in which the text fits, up to a little over the usual size."""
        font, page = self.look.font(1.6), QTextDocument()
        page.setDocumentMargin(0)
        page.setHtml(rich(text))
        page.setTextWidth(width)
        for pixels in range(font.pixelSize(), _SMALLEST_PIXELS, -1):
            font.setPixelSize(pixels)
            page.setDefaultFont(font)
            if page.size().height() <= height:
                break
        return font
