"""Small labels over the 3D view, drawn last and clear of the gizmo and of each other."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from ikspark.model.transforms import Array
from ikspark_gui.look import Look, faded

_ANGLES = np.radians([90, 270, 0, 180, 45, 135, 315, 225])  # the first are preferred
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_REACHES = (14, 40, 75, 110)  # pixels from the anchor to the tag's edge
_MARGIN = 8  # pixels between a tag and what it must not cover
# What a place costs, in pixels of leader line.
_OVER_TAG, _OVER_HANDLE, _OVER_ROBOT = 2000, 200, 25


@dataclass(frozen=True, eq=False)
class Tag:
    """Text centred on `pixel`, or with `points_at` set, beside it at the end of a leader line."""

    pixel: Array
    text: str
    color: QColor
    points_at: bool = False


def draw_tags(
    painter: QPainter, look: Look, tags: list[Tag], room: QRectF, handles: Array, robot: Array
) -> None:
    """Draw the tags within `room`, off the pixels (n, 2) of `handles` and if they can `robot`."""
    metrics, taken = painter.fontMetrics(), list[QRectF]()
    for tag in sorted(tags, key=lambda tag: tag.points_at):
        anchor = QPointF(*tag.pixel)
        if not room.adjusted(-20, -60, 20, 80).contains(anchor):
            continue
        size = QSizeF(metrics.horizontalAdvance(tag.text) + 12, metrics.height() + 4)
        box = _best_place(tag, size, look, room, taken, handles, robot)
        taken.append(box)
        painter.setPen(QPen(tag.color, look.mark_scale))
        if tag.points_at:
            painter.drawLine(anchor, _nearest_in(box, anchor))
        painter.setBrush(faded(look.colors.base, 0.94))
        painter.drawRoundedRect(box, 5, 5)
        painter.setPen(QColor(look.colors.text))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, tag.text)


def _centres(tag: Tag, size: QSizeF, look: Look) -> Array:
    if not tag.points_at:
        return tag.pixel + np.outer([0, 1, -1, 2, -2], (0, size.height() + 2))
    half = np.array([size.width(), size.height()]) / 2
    beside = [
        _DIRECTIONS * r * look.mark_scale + np.sign(_DIRECTIONS.round(3)) * half for r in _REACHES
    ]
    return tag.pixel + np.concatenate(beside)


def _best_place(
    tag: Tag,
    size: QSizeF,
    look: Look,
    room: QRectF,
    taken: list[QRectF],
    handles: Array,
    robot: Array,
) -> QRectF:
    """Return the box within `room` that is nearest the tag's anchor and covers least."""
    half, corners = (
        np.array([size.width(), size.height()]) / 2,
        np.array([(room.left(), room.top()), (room.right(), room.bottom())]),
    )
    centres = _centres(tag, size, look).clip(corners[0] + half, corners[1] - half)

    def covers(pixels: Array, reach: Array) -> Array:
        return np.asarray((np.abs(pixels - centres[:, None]) < reach).all(axis=2).any(axis=1))

    cost = np.linalg.norm((np.abs(centres - tag.pixel) - half).clip(0), axis=1)
    cost += _OVER_HANDLE * covers(handles, half + _MARGIN)
    for other in taken:
        middle, its_half = other.center(), np.array([other.width(), other.height()]) / 2
        cost += _OVER_TAG * covers(np.array([middle.x(), middle.y()]), half + its_half)
    if tag.points_at:
        cost += _OVER_TAG * covers(tag.pixel, half) + _OVER_ROBOT * covers(robot, half + _MARGIN)
    return QRectF(QPointF(*centres[cost.round().argmin()] - half), size)


def _nearest_in(box: QRectF, point: QPointF) -> QPointF:
    x = min(max(point.x(), box.left()), box.right())
    return QPointF(x, min(max(point.y(), box.top()), box.bottom()))
