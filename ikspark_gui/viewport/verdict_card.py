"""The banner at the foot of the 3D view: the verdict, its warning, its buttons and its details."""

import re
from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from ikspark_gui.look import Look
from ikspark_gui.viewport.verdict_words import BannerText
from ikspark_gui.widgets.text import Choice, literal, plain_label, tooltip

Offer = Choice | tuple[str, Callable[[], object], str]  # a label, an action, and perhaps a tip
_STYLE = """
#verdict {{ background: {color}; border-radius: 8px }}
#verdict > QLabel {{ color: white }}
#verdict > QLabel#warning {{
    color: #3a2800; background: #ffd966; border-radius: 4px; padding: 2px 6px
}}
#verdict > QLabel#details {{
    background: rgba(0, 0, 0, 50); border-radius: 4px; padding: 4px 6px; margin: 3px 0
}}
#verdict QToolButton {{
    color: white; background: rgba(255, 255, 255, 30); padding: 1px 6px;
    border: 1px solid rgba(255, 255, 255, 110); border-radius: 5px
}}
#verdict QToolButton:hover, #verdict QToolButton:checked {{ background: rgba(0, 0, 0, 60) }}
#verdict QToolButton::menu-indicator {{ image: none }}
"""


def card_button(text: str, tip: str = "") -> QToolButton:
    """Make a button for the banner, which leaves the keyboard with the 3D view."""
    button = QToolButton()
    button.setText(literal(text))
    button.setToolTip(tooltip(tip))
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    button.setCursor(Qt.CursorShape.PointingHandCursor)
    return button


class VerdictCard(QFrame):
    """The banner. In a presentation it has only the headline and the gist of a warning."""

    def __init__(self, look: Look) -> None:
        super().__init__()
        self.setObjectName("verdict")
        self._look, self._color = look, ""
        self._headline = plain_label()
        self._line, self.warning, self.details = plain_label(), plain_label(), plain_label()
        self.warning.setObjectName("warning")
        self.details.setObjectName("details")
        self.details.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.details.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for label in (self._headline, self._line, self.warning, self.details):
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.details_button = card_button("Details")
        self.details_button.setCheckable(True)
        self.details_button.toggled.connect(self._show_details)
        self._offered: list[QToolButton] = []
        self._offers: Sequence[Offer] = ()
        self._buttons = QHBoxLayout()
        self._buttons.setSpacing(5)
        self._buttons.addWidget(self.details_button)
        self._buttons.setAlignment(Qt.AlignmentFlag.AlignRight)
        self._are_buttons_below = False
        self._grid = grid = QGridLayout(self)
        grid.setContentsMargins(12, 5, 8, 6)
        grid.setVerticalSpacing(2)
        grid.addWidget(self._headline, 1, 0)
        grid.addLayout(self._buttons, 1, 1)
        # The banner grows upwards, so details on top leave the buttons under the mouse.
        for row, label in ((0, self.details), (2, self._line), (3, self.warning)):
            grid.addWidget(label, row, 0, 1, 2)
        grid.setColumnStretch(0, 1)

    def text(self) -> str:
        """Return the headline and the line under it, with <br> between."""
        return "<br>".join(filter(None, (self._headline.text(), self._line.text())))

    def add_button(self, button: QWidget) -> None:
        """Add a lasting button, left of Details; its owner shows and hides it."""
        self._buttons.insertWidget(self._buttons.count() - 1, button)

    def restyle(self) -> None:
        """Take up a new theme or size of type at the next `show_words`."""
        self._color = ""

    def show_words(self, words: BannerText, offers: Sequence[Offer] = ()) -> None:
        """Say `words`, with a button for each of `offers`."""
        look, headline, line = self._look, words.headline, words.line
        warning = " ".join(f"{fault}: {consequence}." for fault, consequence in words.warnings)
        self._show_offers(() if look.presenting else offers)
        if words.color != self._color:
            self._color = words.color
            self.setStyleSheet(_STYLE.format(color=words.color))
            for child in self.findChildren(QWidget):  # under a style sheet, none inherits a font
                child.setFont(look.font(0.95))
            self._headline.setFont(look.font(1.25, bold=True))
            centred = look.presenting
            self._headline.setAlignment(
                Qt.AlignmentFlag.AlignCenter if centred else Qt.AlignmentFlag.AlignVCenter
            )
        if look.teaching:  # a lesson brings in its own words one by one, but caveats must stay
            line = words.caveats
        if look.presenting:  # the headline wraps, but not between a number and its unit
            headline, line = re.sub(r"(?<=\d) ", "\N{NO-BREAK SPACE}", headline), ""
            warning = words.warnings[0][0] if words.warnings else ""
        self._headline.setText(headline)
        for label, text in ((self._line, line), (self.warning, warning)):
            label.setText(text)
            label.setVisible(bool(text))
        self.details.setText("" if look.presenting else words.details)
        self._show_details()
        self._place_buttons()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_buttons()

    def _place_buttons(self) -> None:
        """Put the buttons beside the headline if both fit on one line, and else at the foot."""
        buttons = [each for each in self.findChildren(QToolButton) if not each.isHidden()]
        wanted = self._headline.fontMetrics().horizontalAdvance(self._headline.text()) + 30
        wanted += sum(button.sizeHint().width() + self._buttons.spacing() for button in buttons)
        are_below = bool(buttons) and wanted > self.width()
        if are_below != self._are_buttons_below:
            self._are_buttons_below = are_below
            self._grid.removeItem(self._buttons)
            if are_below:
                self._grid.addLayout(self._buttons, 4, 0, 1, 2)
            else:
                self._grid.addLayout(self._buttons, 1, 1)

    def _show_details(self) -> None:
        has_details = bool(self.details.text())
        self.details_button.setVisible(has_details)
        self.details.setVisible(has_details and self.details_button.isChecked())

    def _show_offers(self, offers: Sequence[Offer]) -> None:
        before, self._offers = self._offers, offers
        if [(each[0], each[2:]) for each in offers] == [(each[0], each[2:]) for each in before]:
            return
        for button in self._offered:
            self._buttons.removeWidget(button)
            button.hide()
            button.deleteLater()
        self._offered = [card_button(each[0], *each[2:]) for each in offers]
        for index, button in enumerate(self._offered):
            button.setFont(self._look.font(0.95))
            button.clicked.connect(lambda _=False, index=index: self._offers[index][1]())
            self._buttons.insertWidget(index, button)
            button.show()
