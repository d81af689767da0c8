"""A presentation's type can be read from the back of a room."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel


def test_all_type_is_a_thirtieth_of_the_window_and_the_banner_is_one_line(app):
    look = app.session.look
    assert "<br>" in app.banner
    app.key(Qt.Key.Key_F5)
    app.settle()
    least = app.window.height() / 30
    assert least <= look.font(0.8).pixelSize() <= look.font(1.25).pixelSize() < 1.25 * least
    labels = [label for label in app.window.findChildren(QLabel) if label.isVisible()]
    assert labels and all(label.font().pixelSize() >= least for label in labels)
    axis = app.panel("largest").plot.getAxis("left")
    assert axis.style["tickFont"].pixelSize() >= least
    assert "<br>" not in app.banner and look.mark_scale < look.scale
    app.key(Qt.Key.Key_Escape)
    app.settle()
    assert look.scale == 1 and "<br>" in app.banner
