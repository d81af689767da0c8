"""A small window that shows progress while the large libraries load.

They take a second or two, but up to a minute the first time, while Python compiles them and a
virus scanner reads them.
"""

from importlib import import_module

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel, QProgressBar, QVBoxLayout, QWidget

_STAGES = (
    ("Loading the solver…", "ikspark"),
    ("Loading the 3D view…", "pyvistaqt"),
    ("Loading the editor and the lessons…", "ikspark_gui.window.main_window"),
)
_TIME_TO_APPEAR_MS = 20
_STYLE = """
QWidget { background: white; color: #5a6473; font-size: 13px }
#name { color: #1d2430; font-size: 30px; font-weight: bold }
QProgressBar { background: #d3d8e0; border: none; max-height: 6px }
QProgressBar::chunk { background: #1f6fc5 }
"""


class Splash(QWidget):
    """The progress window. `is_first_start` adds a line that explains the wait."""

    def __init__(self, *, is_first_start: bool) -> None:
        super().__init__(None, Qt.WindowType.SplashScreen)
        self.setWindowTitle("Starting IKSPARK")
        self.setStyleSheet(_STYLE)
        name, self.stage, self.bar = QLabel("IKSPARK"), QLabel(_STAGES[0][0]), QProgressBar()
        name.setObjectName("name")
        self.bar.setRange(0, len(_STAGES) + 2)
        self.bar.setValue(0)
        self.bar.setTextVisible(False)
        column = QVBoxLayout(self)
        column.setContentsMargins(28, 22, 28, 22)
        column.addWidget(name)
        column.addWidget(QLabel("Inverse kinematics that you can watch"))
        column.addSpacing(16)
        column.addWidget(self.bar)
        column.addWidget(self.stage)
        if is_first_start:
            column.addWidget(QLabel("The first start takes longer than the later ones."))
        self.setFixedSize(440, self.sizeHint().height())
        self.move(QGuiApplication.primaryScreen().geometry().center() - self.rect().center())

    def load_libraries(self) -> None:
        """Show this window, and import the libraries one by one. Raises what an import raises."""
        self.show()
        for text, module in _STAGES:
            self._advance(text)
            import_module(module)
        self._advance("Opening the window…")

    def _advance(self, text: str) -> None:
        self.stage.setText(text)
        self.bar.setValue(self.bar.value() + 1)
        is_on_screen = self.windowHandle().isExposed()
        QTimer.singleShot(0 if is_on_screen else _TIME_TO_APPEAR_MS, (loop := QEventLoop()).quit)
        loop.exec()
        self.repaint()
