import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from driver import until
from hypothesis import settings
from printed_sums import sums_in
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog, QFileDialog, QLabel

from ikspark import InputError, load_scene
from ikspark_gui.course.classroom.step_dialog import ExerciseDialog, StepDialog
from ikspark_gui.course.experiments.catalogue import EXPERIMENTS
from ikspark_gui.course.homework.marks_dialog import MarksDialog
from ikspark_gui.course.lessons.facts import Facts, unmet
from ikspark_gui.course.lessons.lesson_file import bundled_lessons, load_lesson
from ikspark_gui.course.lessons.marking import fresh_run
from ikspark_gui.panels.catalogue import INSTRUMENTS

SAMPLE = Path(__file__).parents[1] / "samples/lesson_v1.yaml"
NUMBERS = range(1, len(bundled_lessons()) + 1)


def finish_run(app):
    """Wait for the solve, but not for it to be played."""
    until(lambda: not app.session.solving.is_solving)
    if app.timeline.playing:
        app.timeline.follow_end()


@pytest.mark.parametrize("number", NUMBERS)
def test_every_step_of_every_lesson_does_what_its_text_claims(app, unpainted, number, monkeypatch):
    for name, experiment in EXPERIMENTS.items():  # a real batch is run in test_paper_lesson.py
        monkeypatch.setitem(EXPERIMENTS, name, experiment._replace(scenes=lambda _: []))
    guide, room = app.window.course.guide, app.window.course.classroom
    app.window.course.open(str(number))
    until(lambda: guide.lesson is not None)
    steps, panel = guide.lesson.steps, room.text
    for index, step in enumerate(steps):
        assert guide.number == index and (step.claims != Facts() or step.task or step.exercise)
        if step.question:
            assert {*step.question.wrong, step.question.answer} == set(step.question.choices)
            app.command("Solve")
            panel.flush()
            assert app.session.solving.result is None and not app.session.solving.is_solving, (
                "it would show"
            )
            panel.form.fields[step.question.answer].click()
        finish_run(app)
        assert guide.failures(step.claims) == [], f"step {index + 1}"
        assert all(widget.isVisible() for widget in room.stage.panels.values())
        assert tuple(room.stage.panels) == step.panels and app.view.isVisible() == step.view
        if step.task:
            if step.task.action in ("touch", "slide"):
                app.settle()
            assert not guide.done
            panel.flush()
            panel.form.fields["Show me"].click()
            app.settle() if step.experiment else finish_run(app)
            assert guide.done, f"step {index + 1}"
        if room.stage.figure:
            room.stage.figure.grab()  # a fault in drawing it fails the test
            assert all(is_right for _, is_right in sums_in(room.stage.figure.caption()))
        if index + 1 < len(steps):
            panel.flush()
            panel.form.fields.get(f"Go deeper: step {index + 2}", panel.forward).click()
    assert guide.has_finished(guide.lesson.path)


@pytest.mark.parametrize("number", NUMBERS)
def test_what_a_lesson_claims_survives_small_numerical_differences(number):
    """Another processor rounds differently, which can end a stall. Nudged targets stand for it."""
    lesson, rng = load_lesson(bundled_lessons()[number - 1]), np.random.default_rng(number)
    for index, (step, scene) in enumerate(zip(lesson.steps, lesson.scenes, strict=True)):
        is_delicate = (
            step.claims.status == "undecided" or step.claims.iterations or step.claims.restarts
        )
        for _ in range(max(1, settings().max_examples // 20) if is_delicate else 0):
            targets = [
                replace(target, position=tuple(target.position + 1e-9 * rng.normal(size=3)))
                for target in scene.targets
            ]
            nudged = replace(scene, targets=targets)
            assert unmet(step.claims, nudged, *fresh_run(nudged)) == [], f"step {index + 1}"


def test_a_lesson_notices_a_real_drag_and_gives_the_layout_back(app):
    app.window.course.open("1")
    app.settle()
    assert not app.window.course.guide.done and app.window.docks["properties"].isHidden()
    app.drag_arrow(1, 0.1, steps=2)
    assert app.window.course.guide.done
    app.window.course.guide.leave()
    assert (
        not app.window.docks["properties"].isHidden()
        and app.window.course.classroom.text.isHidden()
    )


def test_a_clicker_does_not_give_away_the_recovery_before_its_step(app):
    app.window.course.open("2")
    app.settle()
    app.window.course.guide.go(2)
    app.settle()
    for number, position in ((3, 0), (3, 1)):
        app.key(Qt.Key.Key_PageDown)
        app.settle()
        assert (app.window.course.guide.number, app.timeline.position) == (number, position)


def test_nothing_gives_away_the_answer_to_an_open_question(app):
    app.window.course.open("4")
    app.settle()
    guide, scene = app.window.course.guide, app.scene
    start = app.pixel(scene.targets[0].position)
    app.drag(start, start + np.array([60, 0]), steps=3)
    for key in (Qt.Key.Key_Return, Qt.Key.Key_Period, Qt.Key.Key_Right):
        app.key(key)
    assert guide.is_asking and app.scene == scene and not app.scene.studies
    assert not app.timeline.frames and "Predict first" in app.banner
    assert app.notices == "Answer the lesson's question first."
    guide.leave()
    app.settle()
    app.drag_arrow(0, 0.3, steps=3)
    assert app.scene != scene and app.session.solving.result


def test_the_explanation_opens_beside_the_step_and_waits_for_the_prediction(app):
    guide, room = app.window.course.guide, app.window.course.classroom
    guide.begin(load_lesson(bundled_lessons()[0]), 1)
    app.press(room.text.explain)

    def words():
        return " ".join(label.text() for label in room.reading.form.findChildren(QLabel))

    assert "prediction first" in words() and "convex combination" not in words()
    app.press(room.text.form.fields["Short of it"])
    assert "convex combination" in words()
    assert room.text.geometry().right() < room.reading.x() < room.stage.x()
    assert room.stage.width() > 500 and app.window.width() <= 1366
    app.press(room.text.back)
    app.press(room.text.forward)
    assert guide.answer == "Short of it" and not guide.is_asking, "Back must not ask again"
    app.press(room.text.exercises)
    assert "Two elbows" in words() and "Worked solution" not in words()
    app.press(room.reading.form.fields["Show the solution to 1B"])
    assert "Worked solution" in words()
    app.press(room.text.exercises)
    assert room.reading.isHidden()


def test_a_panel_with_wrapping_text_leaves_the_view_its_share_of_a_narrow_stage(app):
    guide, room = app.window.course.guide, app.window.course.classroom
    guide.begin(load_lesson(bundled_lessons()[6]), 3)
    room.reading.toggle("explanation")
    finish_run(app)
    guide.show_me()  # which needs no iterations, and the plot says so in a label
    app.settle()
    panel = room.stage.panels["largest"]
    until(lambda: panel.width() == room.stage.width())
    assert panel.height() < 0.45 * room.stage.height()


def test_an_exercise_is_tried_checked_kept_and_then_marked_from_its_file(app, unpainted, tmp_path):
    guide, panel = app.window.course.guide, app.window.course.classroom.text
    guide.begin(load_lesson(bundled_lessons()[3]), 3)
    app.settle()
    app.press(panel.form.fields["Check it"])
    assert not guide.done and "Solved" in guide.remark
    figure = app.window.course.classroom.stage.figure
    QTest.mouseClick(figure, Qt.MouseButton.LeftButton, pos=figure.pixel(-0.25 - 0.6j).toPoint())
    assert guide.remark == ""
    guide.go(0)
    guide.go(3)
    app.settle()
    app.press(panel.form.fields["Check it"])
    assert guide.done
    (tmp_path / "class").mkdir()
    app.press(panel.form.fields["Save it…"])
    app.choose_file(tmp_path / "class/ada.json")
    app.command("Mark students' scenes…")
    app.choose_file(tmp_path / "class")
    marks = app.dialog(MarksDialog)
    assert [marks.table.item(0, column).text() for column in range(3)] == ["ada", "✓", "1 of 1"]
    app.answer("Save as CSV…", marks)
    app.choose_file(tmp_path / "marks.csv")
    assert (tmp_path / "marks.csv").read_text().split()[1] == "ada,1,1,"
    marks.close()
    app.press(panel.form.fields["A solution"])
    app.command("Undo")
    app.settle()
    app.press(panel.form.fields["Save it…"])
    app.choose_file(tmp_path / "seen.json")
    assert load_scene(tmp_path / "seen.json").hand_in.solution_shown


def test_an_exercise_is_made_set_as_homework_done_and_opened_again(app, unpainted, tmp_path):
    guide, panel = app.window.course.guide, app.window.course.classroom.text
    app.open("planar2")
    app.command("Make an exercise from this scene…")
    dialog = app.dialog(ExerciseDialog)
    dialog.file.setText(str(tmp_path / "mine.yaml"))
    dialog.text.setPlainText("Put it out of reach.")
    app.answer("Add the exercise", dialog)
    assert "already passes" in dialog.fault.text()
    app.choose(dialog.goal, "It is proved that there is no posture")
    app.answer("Add the exercise", dialog)
    app.open(tmp_path / "mine.yaml")
    app.command("Set homework…")
    app.answer("Save", app.dialog(QDialog))
    app.choose_file(tmp_path / "week.yaml")
    app.open(tmp_path / "week.yaml")
    assert "Check it" not in panel.form.fields
    app.type_into(panel.form.fields["Your name"], "Ada Day")
    assert app.scene.base != guide.lesson.scenes[0].base and "A solution" not in panel.form.fields
    far = replace(app.scene.targets[0], position=(2, 0, 0))
    app.document.edit(replace(app.scene, targets=[far]), "Move")
    app.press(panel.form.fields["Save it…"])
    assert Path(app.dialog(QFileDialog).selectedFiles()[0]).stem == "Ada-Day-A"
    app.choose_file(tmp_path / "ada.json")
    app.document.edit(guide.assignment.given, "Back")
    app.window.close()
    app.answer("Cancel")
    app.open(tmp_path / "ada.json")
    app.press(panel.form.fields["Check it"])
    assert guide.done and app.scene.hand_in.student == "Ada Day"
    app.session.settings.remove("progress/student")


def test_the_scene_on_screen_becomes_a_step(app, unpainted, tmp_path):
    app.open("planar2")
    app.drag_arrow(0, -0.1, steps=2)
    targets = app.scene.targets
    app.command("Add this scene as a step…")
    dialog = app.dialog(StepDialog)
    dialog.file.setText(str(tmp_path / "mine"))
    app.answer("Add the step", dialog)
    assert dialog.isVisible() and "text" in dialog.fault.text()
    dialog.text.setPlainText("Can it reach?")
    for field, text in ((dialog.ask, "Well?"), (dialog.right, "Yes"), (dialog.wrong, "No; Maybe")):
        field.setText(text)
    app.answer("Add the step", dialog)
    assert "step 1 of mine.yaml" in app.notices
    app.open(tmp_path / "mine.yaml")
    assert app.window.course.guide.step.question.choices == ("Maybe", "No", "Yes")
    assert app.scene.targets == targets


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("formula:", "formla:", "unknown key 'formla'. Did you mean 'formula'"),
        ("answer: Two", "answer: Three", "not one of the choices"),
        ("link: tip", "link: top", "no link 'top'"),
        ("example: planar2", "example: planar3", "no example 'planar3'"),
        ("title: A", "title: !!python/object/apply:os.getcwd [] #", "malformed YAML"),
        ("formula: x^2", r"formula: \frac{1}{\left(", "cannot be typeset"),
        ("version: 1", "version: 4", "newer format"),
    ],
)
def test_a_broken_lesson_is_reported_by_name_and_line(write, old, new, words):
    text = SAMPLE.read_text(encoding="utf-8")
    line = text[: text.index(old)].count("\n") + 1
    with pytest.raises(InputError, match=rf"mine\.yaml, line {line}: .*{re.escape(words)}"):
        load_lesson(write("mine.yaml", text.replace(old, new)))


def test_lesson_text_cannot_embed_or_link_anything(app, write):
    app.open(
        write(
            "mine.yaml",
            SAMPLE.read_text(encoding="utf-8").replace(
                "Two links", "<img src='x.png'> <a href='x'>y</a>"
            ),
        )
    )
    markup = " ".join(
        label.text() for label in app.window.course.classroom.text.findChildren(QLabel)
    )
    assert "&lt;img" in markup and "<img" not in markup and "href='x'" not in markup


def test_the_lesson_in_the_docs_loads(write):
    page = (SAMPLE.parents[2] / "docs/teaching.md").read_text(encoding="utf-8")
    assert load_lesson(write("doc.yaml", re.search(r"```yaml\n(.*?)```", page, re.S)[1])).steps


def test_clicking_a_link_or_its_curve_inspects_it(app):
    inspector = app.panel("inspector")
    app.click(app.pixel((app.session.display.shown.poses["right_l4"] @ (0, 0, 0.12, 1))[:3]))
    assert inspector.block.link == "right_l4" and inspector.block.eigenvalues[0] > 0.999
    app.timeline.seek(0)
    assert inspector.block.eigenvalues[0] < 0.7
    first = app.timeline.frames[0].blocks[0]
    app.panel("largest").clicked(0, first.eigenvalues[0])
    assert inspector.block is first


def test_compare_overlays_another_run_and_leaves_the_scene_alone(app):
    app.open("planar2")
    panel = app.panel("compare")
    panel.form.fields["Overlay"].click()
    finish_run(app)
    assert {frame.formulation for frame in app.timeline.frames} == {
        "tight"
    } and not app.document.is_modified
    assert {row[0] for row in app.panel("cost").table()[1:]} == {"current", "pinned"}


def test_every_instrument_draws_in_the_dark_theme_and_the_keys_are_listed(app):
    app.open("sawyer_workcell")
    app.command("Dark theme")
    for name in INSTRUMENTS:
        picture = app.panel(name).grab().toImage()
        assert picture.pixelColor(1, 1).lightness() < 90, name
    assert app.window.minimumSizeHint().height() <= 768
    app.command("Keys and mouse")
    assert app.dialog(QDialog).windowTitle() == "Keys and mouse"
