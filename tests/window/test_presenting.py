"""A presentation: large type, a large picture, a clicker that reaches everything, and notes."""

from pathlib import Path

from driver import until
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from ikspark_gui.course.classroom.speaker_notes import pace
from ikspark_gui.course.lessons.lesson_file import find_lesson, load_lesson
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
    assert app.panel("largest").area.left() > 2 * least, "room for ticks in that type"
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


def present(app, lesson, step):
    app.window.course.guide.begin(load_lesson(find_lesson(lesson)), step - 1)
    app.session.look.set("presenting", True)
    app.settle()
    return app.window.course.classroom


def click(app, key=Qt.Key.Key_PageDown):
    app.key(key)
    until(lambda: not app.session.solving.is_solving)


def test_the_picture_has_two_thirds_of_the_screen_and_the_clicker_reaches_rank_1(app, unpainted):
    room, guide = present(app, "3", 2), app.window.course.guide
    assert room.stage.figure.width() * room.stage.figure.height() > (
        2 / 3 * app.window.width() * app.window.height()
    )
    assert room.text.isHidden() and room.strip.isVisible()
    reached = set()
    while guide.number < 3:
        reached.add((guide.number, room.stage.figure.eigenvalues[1]))
        click(app)
    assert {(1, 0.5), (1, -0.075), (1, 0), (2, 0)} <= reached
    click(app, Qt.Key.Key_PageUp)
    assert guide.number == 2 and not guide.is_asking


def test_the_clicker_asks_answers_shows_the_task_and_recaps_before_the_next_lesson(app, unpainted):
    room, guide, kinds = present(app, "5", 4), app.window.course.guide, []
    for _ in range(len(room.clicker.slides)):
        assert guide.is_asking == (room.clicker.slide.kind in ("text", "question"))
        kinds.append(room.clicker.slide.kind)
        click(app)
    assert list(dict.fromkeys(kinds)) == ["text", "question", "answer", "task", "recap"]
    assert guide.done and room.clicker.slide.text == guide.lesson.recap[-1]
    click(app)
    until(lambda: guide.lesson.labels[0] == "6.1")


def test_the_speakers_window_shows_notes_and_takes_the_clicker(app):
    room = present(app, str(Path(__file__).parents[1] / "samples/plan_v1.yaml"), 1)
    app.command("Speaker notes and timer")
    notes = room.notes
    assert "Beyond it" in notes.page.toPlainText() and "of 5:30" in notes.timer.text()
    notes.activateWindow()
    until(notes.isActiveWindow)
    QTest.keyClick(notes, Qt.Key.Key_PageDown)
    assert room.clicker.position == 1
    notes.close()
    assert pace((2, 3), 1, 330).endswith("2:00 to 5:00 of 5:00, 0:30 behind")


def test_page_down_alone_runs_the_demo_from_the_first_screen(app, unpainted, monkeypatch):
    course, clicks, seen = app.window.course, 0, []
    monkeypatch.setattr(course, "_is_first_screen", True)
    guide, clicker = course.guide, course.classroom.clicker
    while clicker.slide is None or clicker.slide.kind != "recap":
        app.key(Qt.Key.Key_PageDown)  # also in the middle of a drag, as a hasty speaker would
        clicks += 1
        until(lambda: guide.lesson is not None)
        if clicker.slide.kind == "task":
            assert guide.drag.is_running or app.timeline.playing or guide.done
        elif not guide.is_asking and guide.number not in seen:
            until(lambda: not app.session.solving.is_solving)
            assert guide.failures(guide.step.claims) == [], guide.heading
            seen.append(guide.number)
    assert app.session.look.presenting and clicks == 20 and len(seen) == len(guide.lesson.steps)


def test_a_shown_drag_is_one_gesture_that_escape_takes_back(app, unpainted):
    guide = app.window.course.guide
    guide.begin(load_lesson(find_lesson("tour")), 4)
    app.settle()
    before = app.scene
    guide.show_me()
    until(lambda: app.scene != before)
    assert app.document.gesture is not None and not guide.done
    app.key(Qt.Key.Key_Escape)
    assert app.scene == before and not guide.drag.is_running
    guide.show_me()
    guide.drag.finish()
    until(lambda: guide.done)
    assert app.scene.targets[0].position == guide.step.task.to
    assert app.document.history.count() == 1
