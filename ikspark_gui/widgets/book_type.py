"""The typeface of long explanations, on screen and on paper. It matches that of the formulas."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtGui import QFont, QFontDatabase

_FAMILY = "STIXGeneral"


@cache
def _install() -> None:
    """Load the STIX fonts that Matplotlib ships. Without them Qt falls back on a serif face."""
    if (spec := find_spec("matplotlib")) and spec.origin:
        for file in (Path(spec.origin).parent / "mpl-data/fonts/ttf").glob(f"{_FAMILY}*.ttf"):
            QFontDatabase.addApplicationFont(str(file))


def book_font(pixels: int, *, bold: bool = False) -> QFont:
    """Return the typeface of long explanations, at so many pixels to the em."""
    _install()
    font = QFont(_FAMILY)
    font.setStyleHint(QFont.StyleHint.Serif)
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    font.setPixelSize(pixels)
    font.setBold(bold)
    return font
