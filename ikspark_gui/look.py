"""Colours, sizes, units and what the 3D view shows: preferences, not part of the scene."""

import math
from dataclasses import dataclass
from functools import lru_cache

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication, QToolTip

from ikspark.model.mechanism import mechanism_of
from ikspark.model.result import Result
from ikspark.model.robot import Robot

# After Okabe and Ito, and Paul Tol: both stay distinct under colour blindness.
_LINK_COLORS = (
    "#0072b2",
    "#999933",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#7b62c9",
)
_REGION_COLORS = (
    "#4477aa",
    "#ddaa33",
    "#228833",
    "#aa3377",
    "#33bbee",
    "#ee7733",
    "#8866cc",
    "#44aa99",
)
BASE_COLOR = "#9aa1ab"
COLLISION_COLOR = "#e8222e"
RESTART_COLOR = "#e07b00"
POINT_COLOR = "#d4148e"
REMEDY_COLOR = "#14a06e"
CLEARANCE_COLOR = "#e07b00"
ELLIPSOID_COLOR = "#0e9aa7"
WARNING_COLOR = "#c98500"
SWING_COLORS = {"free": "#14a06e", "limit": "#e0a000", "collision": COLLISION_COLOR}
RIVAL_COLOR = "#b04fc9"
AXIS_COLORS = ("#e0453a", "#2ba555", "#3577e6")
STATUS_COLORS = {
    "solved": "#0b7a55",
    "closest": "#9a6200",
    "infeasible": "#b3331d",
    "undecided": "#5d6675",
    "working": "#1f5fa8",
}
_FONT_PIXELS = 13
_LINES_IN_A_PRESENTATION = 30  # the smallest type is this share of the window, to read from afar
_SMALLEST_PRESENTED_PIXELS = 18


@dataclass(frozen=True)
class Colors:
    """A theme. `ground`, `grid` and `shadow` belong to the 3D view."""

    window: str
    base: str
    text: str
    muted: str
    line: str
    accent: str
    ground: str
    grid: str
    shadow: str
    obstacle: str


LIGHT = Colors(
    "#f1f3f6", "#ffffff", "#1d2430", "#5a6473", "#d3d8e0", "#1f6fc5",
    "#eef2f7", "#c2cad6", "#d3d9e2", "#8a7f72",
)  # fmt: skip
DARK = Colors(
    "#252a33", "#1b1f26", "#e6e9ee", "#a3acba", "#414957", "#4d9bf0",
    "#2f3642", "#4d5766", "#222730", "#c2b8aa",
)  # fmt: skip


def _cycled(palette: tuple[str, ...], index: int) -> QColor:
    """Past the palette's end the colours return lighter, then darker."""
    lap, place = divmod(index, len(palette))
    color = QColor(palette[place])
    return (color, color.lighter(135), color.darker(140))[lap % 3]


@lru_cache(maxsize=8)
def link_colors(robot: Robot) -> dict[str, QColor]:
    """Links that move as one share a colour, in every view and plot."""
    return {
        link: _cycled(_LINK_COLORS, body - 1) if body else QColor(BASE_COLOR)
        for link, (body, _) in mechanism_of(robot).frames.items()
    }


def region_color(index: int) -> QColor:
    """Of the free region with that number, in the view, the tree and δ."""
    return _cycled(_REGION_COLORS, index)


def status_color(result: Result) -> str:
    """A closest posture that comes with a proof is, first of all, a proof."""
    return STATUS_COLORS["infeasible" if result.proof else result.status]


def faded(color: QColor | str, alpha: float) -> QColor:
    """The colour with that opacity, from 0 to 1."""
    result = QColor(color)
    result.setAlphaF(alpha)
    return result


def mixed(first: QColor | str, second: QColor | str, share: float) -> QColor:
    """The colour `share` of the way from the first to the second."""
    a, b, share = QColor(first), QColor(second), min(max(share, 0.0), 1.0)
    pairs = ((a.red(), b.red()), (a.green(), b.green()), (a.blue(), b.blue()))
    red, green, blue = (round(x + share * (y - x)) for x, y in pairs)
    return QColor(red, green, blue)


class Look(QObject):
    """Switches, by name. `changed` carries the name; `restyled` follows theme and type size."""

    changed = Signal(str)
    restyled = Signal()

    dark = presenting = teaching = millimetres = local_axes = snap = spheres = all_regions = False
    collision_shapes = clearance = ellipsoid = False
    live = degrees = ghost = posture_ghosts = regions = onion_skins = link_colors = True
    relaxed_robot = True  # whether it is drawn beside the rigid one during a drag
    _REMEMBERED = ("dark", "degrees", "millimetres", "local_axes", "snap", "link_colors", "live")

    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self._settings, self._presented_pixels = settings, _SMALLEST_PRESENTED_PIXELS
        for name in self._REMEMBERED:
            setattr(self, name, settings.value(f"look/{name}", getattr(self, name), bool))
        self._style_application()

    def set(self, name: str, value: bool) -> None:
        """Turn a switch on or off."""
        if getattr(self, name) == value:
            return
        setattr(self, name, value)
        if name in self._REMEMBERED:
            self._settings.setValue(f"look/{name}", value)
        if name in ("dark", "presenting"):
            self._style_application()
            self.restyled.emit()
        self.changed.emit(name)

    def fit_height(self, height: int) -> None:
        """Size the type of a presentation for a window of this height."""
        pixels = max(math.ceil(height / _LINES_IN_A_PRESENTATION), _SMALLEST_PRESENTED_PIXELS)
        before, self._presented_pixels = self._presented_pixels, pixels
        if self.presenting and pixels != before:
            self._style_application()
            self.restyled.emit()

    @property
    def colors(self) -> Colors:
        return DARK if self.dark else LIGHT

    @property
    def scale(self) -> float:
        """Of the type, and of whatever must hold it."""
        return self._presented_pixels / _FONT_PIXELS if self.presenting else 1.0

    @property
    def mark_scale(self) -> float:
        """Of gizmos, dots and strokes, which would hide the robot if they grew with the type."""
        return math.sqrt(self.scale)

    @property
    def line_width(self) -> float:
        return 2.5 * self.mark_scale if self.presenting else 2.0

    def font(self, relative: float = 1.0, *, bold: bool = False) -> QFont:
        """Type at `relative` times the size of body text."""
        if self.presenting:  # nothing is smaller than the body, and headings only a little larger
            relative = 1 + max(relative - 1, 0) / 3
        font = QFont(QApplication.font().family())
        font.setPixelSize(round(_FONT_PIXELS * self.scale * relative))
        font.setBold(bold)
        return font

    def _style_application(self) -> None:
        colors, role = self.colors, QPalette.ColorRole
        palette = QPalette(QColor(colors.window), QColor(colors.window))
        for roles, color in (
            ((role.Base, role.ToolTipBase), colors.base),
            ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), colors.text),
            ((role.Highlight, role.Link), colors.accent),
            ((role.HighlightedText,), "#ffffff"),
            ((role.PlaceholderText,), colors.muted),
            ((role.Mid,), colors.line),
            ((role.Button,), colors.line if self.dark else colors.base),
        ):
            for each in roles:
                palette.setColor(each, QColor(color))
        for each in (role.WindowText, role.Text, role.ButtonText):
            palette.setColor(QPalette.ColorGroup.Disabled, each, faded(colors.muted, 0.65))
        if QApplication.style().objectName() != "fusion":
            QApplication.setStyle("fusion")
        QApplication.setPalette(palette)
        QApplication.setFont(self.font())
        QToolTip.setFont(self.font())
