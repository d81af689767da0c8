"""A presentation's type can be read from the back of a room."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from ikspark_gui.widgets.formula import Formula
from ikspark_gui.widgets.typesetting import clauses_of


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


def test_a_formula_comes_apart_only_outside_brackets():
    assert clauses_of(r"a = \left(b+c\right)+d^+, \quad \frac{e+f}{g} \le (h+i)") == [
        ["a ", r"=\; \left(b+c\right)", r"+\;d^+, "],
        [r" \frac{e+f}{g} ", r"\le\; (h+i)"],
    ]


def test_a_wide_formula_takes_more_lines_and_not_smaller_type(app):
    app.session.look.set("presenting", True)
    formula = Formula(app.session, r"\|r(X)\|\le t,\quad X_i\succeq 0,\quad a+b+c+d+e+f+g=1")
    app.settle()
    formula.resize(250, 400)
    assert formula.type_size >= app.window.height() / 30
    assert formula.heightForWidth(250) > 2.2 * formula.heightForWidth(2000)
