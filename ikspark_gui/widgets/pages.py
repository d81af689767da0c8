"""A text document on numbered A4 pages."""

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter, QTextDocument, QTextFormat

PAGE = QSizeF(660, 980)  # the text's share of a page, in the document's pixels
_FOOT = 26


def _keep_tables_whole(document: QTextDocument) -> None:
    layout = document.documentLayout()
    for table in document.rootFrame().childFrames():
        box = layout.frameBoundingRect(table)
        if box.top() // PAGE.height() != box.bottom() // PAGE.height():
            style = table.frameFormat()
            style.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
            table.setFrameFormat(style)


def pdf_of(document: QTextDocument) -> bytes:
    document.setPageSize(PAGE)
    _keep_tables_whole(document)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(17, 15, 17, 10))
    writer.setResolution(96)
    scale = min(writer.width() / PAGE.width(), writer.height() / (PAGE.height() + _FOOT))
    with QPainter(writer) as painter:
        painter.scale(scale, scale)
        painter.setFont(document.defaultFont())
        for page in range(document.pageCount()):
            if page:
                writer.newPage()
            painter.save()
            painter.translate(0, -page * PAGE.height())
            document.drawContents(painter, QRectF(0, page * PAGE.height(), *PAGE.toTuple()))
            painter.restore()
            foot = QRectF(0, PAGE.height(), PAGE.width(), _FOOT)
            painter.drawText(foot, Qt.AlignmentFlag.AlignCenter, str(page + 1))
    return bytes(buffer.data().data())
