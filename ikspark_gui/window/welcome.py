"""The strip above the first scene: what the program is, and three ways on."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QSizePolicy, QToolButton

from ikspark_gui.actions.dialogs import ROBOT_FILES
from ikspark_gui.actions.opening import Opener
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.text import button

_STYLE = """
#welcome {{ background: {base}; border-bottom: 1px solid {line} }}
#welcome QPushButton {{
    color: {accent}; background: {base}; padding: 4px 9px;
    border: 1px solid {accent}; border-radius: 5px
}}
#welcome QPushButton#first {{ color: white; background: {accent} }}
#welcome QPushButton:hover, #welcome QPushButton:focus {{ border-color: {text} }}
"""


class Welcome(QFrame):
    """The strip above the first scene. It goes once it is dismissed or another scene is opened."""

    def __init__(
        self, session: Session, opener: Opener, open_lesson: Callable[[str], object]
    ) -> None:
        super().__init__()
        self.setObjectName("welcome")
        self._look, self._is_wanted = session.look, True
        self._title = QLabel("Inverse kinematics by convex relaxation")
        self._title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._title.setWordWrap(True)
        ways = (
            ("Take the tour", partial(open_lesson, "tour"), "The method in two minutes"),
            ("Start the course", partial(open_lesson, "1"), "Lessons, with exercises"),
            (
                "Open your robot…",
                partial(opener.choose, ROBOT_FILES),
                "URDF, xacro or MJCF; or drop it here",
            ),
        )
        self.buttons = [button(*way) for way in ways]
        self.buttons[0].setObjectName("first")
        close = QToolButton(autoRaise=True)
        close.setText("✕")
        close.setToolTip("Dismiss")
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        close.clicked.connect(self._dismiss)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 6, 2, 6)
        layout.addWidget(self._title, 1)
        for widget in (*self.buttons, close):
            layout.addWidget(widget)
        session.document.opened.connect(self._dismiss)
        session.look.changed.connect(self._show_if_wanted)
        session.look.restyled.connect(self._restyle)
        self._restyle()

    def bring_back(self) -> None:
        """Show the strip again, until it is dismissed or another scene is opened."""
        self._is_wanted = True
        self._show_if_wanted()

    def _dismiss(self) -> None:
        self._is_wanted = False
        self.hide()

    def _show_if_wanted(self) -> None:
        self.setVisible(self._is_wanted and not self._look.presenting)

    def _restyle(self) -> None:
        self.setStyleSheet(_STYLE.format(**vars(self._look.colors)))
        self._title.setFont(self._look.font(1.05, bold=True))
        for widget in self.buttons:
            widget.setFont(self._look.font())
