"""Setting text, formulas and pictures on numbered A4 pages. Lengths are in pixels at 96 dpi."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from PySide6.QtCore import QBuffer, QByteArray, QIODevice, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPageSize, QPainter, QPdfWriter, QTextDocument
from PySide6.QtSvg import QSvgRenderer

from ikspark_gui.widgets.book_type import book_font
from ikspark_gui.widgets.typesetting import SIZE, typeset

PAGE = QSizeF(630, 975)  # the text's share of a page
TEXT_PIXELS = 14
_LEFT, _TOP = 82, 72
_PICTURE_GAP, _PADDING = 12, 7


@dataclass(frozen=True)
class Box:
    """A piece of a page, as wide as the text, that is never cut. `paint` draws it at the origin.

    A box that `floats` may wait for the next page while later text fills this one. One with a
    `chapter` names the pages from there on, and starts a new page unless `room` is left.
    """

    height: float
    paint: Callable[[QPainter], object]
    words: str = ""
    space_above: float = 6
    keeps_next: bool = False
    floats: bool = False
    chapter: str = ""
    room: float = 0


@dataclass
class Page:
    """A page's boxes, each with the height of its top edge."""

    chapter: str = ""
    boxes: list[tuple[float, Box]] = field(default_factory=list)

    @property
    def bottom(self) -> float:
        return self.boxes[-1][0] + self.boxes[-1][1].height if self.boxes else 0

    def has_room_for(self, boxes: Sequence[Box]) -> bool:
        needed = max(sum(box.space_above + box.height for box in boxes), boxes[0].room)
        return not self.boxes or self.bottom + needed <= PAGE.height()

    def add(self, boxes: Sequence[Box]) -> None:
        for box in boxes:
            self.boxes.append((self.bottom + box.space_above if self.boxes else 0, box))


def text_box(markup: str, font: QFont | None = None, *, tint: str = "", indent: float = 0) -> Box:
    """Make a box of rich text. With `tint` it has a pale ground, behind a bar of that colour."""
    padding = _PADDING if tint else 0
    document = QTextDocument()
    document.setDocumentMargin(0)
    document.setUseDesignMetrics(True)
    document.setDefaultFont(font or book_font(TEXT_PIXELS))
    document.setHtml(f"<div style='color: black'>{markup}</div>")
    document.setTextWidth(PAGE.width() - indent - 3 * padding)
    height = document.size().height() + 2 * padding

    def paint(painter: QPainter) -> None:
        if tint:
            pale = QColor.fromHslF(
                QColor(tint).hslHueF(), 0.45 * QColor(tint).hslSaturationF(), 0.955
            )
            painter.fillRect(QRectF(0, 0, PAGE.width(), height), pale)
            painter.fillRect(QRectF(0, 0, 3, height), QColor(tint))
        painter.translate(indent + 2 * padding, padding)
        document.drawContents(painter)

    return Box(height, paint, document.toPlainText())


def formula_box(latex: str) -> Box:
    """A displayed formula, centred, and shrunk if it is wider than the text."""
    # Unless told not to, Qt outlines each glyph in a PDF, which makes it bold and blotchy.
    svg = typeset(latex).replace("<svg ", '<svg stroke-width="0" ', 1)
    renderer = QSvgRenderer(QByteArray(svg.encode()))
    size = renderer.viewBoxF().size()
    size *= min(1.04 * TEXT_PIXELS / SIZE, PAGE.width() / max(size.width(), 1))
    place = QRectF((PAGE.width() - size.width()) / 2, 0, size.width(), size.height())
    return Box(size.height(), lambda painter: renderer.render(painter, place), latex)


def pictures_box(images: Sequence[QImage], tallest: float) -> Box:
    """Pictures side by side, all of one height, which is `tallest` if the width allows it."""
    aspects = [image.width() / image.height() for image in images]
    gaps = _PICTURE_GAP * (len(images) - 1)
    height = min(tallest, (PAGE.width() - gaps) / sum(aspects))

    def paint(painter: QPainter) -> None:
        left = (PAGE.width() - height * sum(aspects) - gaps) / 2
        for image, aspect in zip(images, aspects, strict=True):
            painter.drawImage(QRectF(left, 0, height * aspect, height), image)
            left += height * aspect + _PICTURE_GAP

    return Box(height, paint, space_above=10)


def stacked(boxes: Sequence[Box]) -> Box:
    """Join several boxes into one."""
    page = Page()
    page.add(boxes)
    words = "\n".join(box.words for box in boxes)
    return replace(boxes[0], height=page.bottom, paint=lambda p: _paint(p, page), words=words)


def paginate(boxes: Sequence[Box]) -> list[Page]:
    """Fill pages in order. A picture that does not fit heads the next page instead."""
    pages, waiting, group = [Page()], list[Box](), list[Box]()

    def turn() -> None:
        pages.append(Page(pages[-1].chapter))
        while waiting and pages[-1].has_room_for(waiting[:1]):
            pages[-1].add([waiting.pop(0)])

    for index, box in enumerate(boxes):
        group.append(box)
        if box.keeps_next and index + 1 < len(boxes):
            continue
        if group[0].floats and (waiting or not pages[-1].has_room_for(group)):
            waiting += group
        else:
            while (group[0].chapter and waiting) or not pages[-1].has_room_for(group):
                turn()
            pages[-1].add(group)
            pages[-1].chapter = group[0].chapter or pages[-1].chapter
        group = []
    while waiting:
        turn()
    return pages


def _paint(painter: QPainter, page: Page) -> None:
    for top, box in page.boxes:
        painter.save()
        painter.translate(0, top)
        box.paint(painter)
        painter.restore()


def pdf_of(pages: Sequence[Page], title: str) -> bytes:
    """The pages as a PDF, each with its chapter and its number at the foot."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(96)
    foot = QRectF(0, PAGE.height() + 18, PAGE.width(), 20)
    with QPainter(writer) as painter:
        painter.translate(_LEFT, _TOP)
        for number, page in enumerate(pages, 1):
            if number > 1:
                writer.newPage()
            _paint(painter, page)
            painter.setFont(book_font(11))
            painter.setPen(QColor("#5a6473"))
            painter.drawText(foot, Qt.AlignmentFlag.AlignLeft, page.chapter)
            painter.drawText(foot, Qt.AlignmentFlag.AlignRight, str(number))
    return bytes(buffer.data().data())
