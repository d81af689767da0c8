import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from driver import until
from hypothesis import settings
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLabel

import ikspark
from ikspark import InputError
from ikspark_gui.docks import INSTRUMENTS
from ikspark_gui.figures.catalogue import FIGURES
from ikspark_gui.lessons.facts import Facts, unmet
from ikspark_gui.lessons.lesson_file import bundled_lessons, load_lesson
from ikspark_gui.reach_slice import VERDICTS

SAMPLE = Path(__file__).parents[1] / "samples/lesson_v1.yaml"


def finish_run(app):
    """Wait for the solve, but not for it to be played."""
    until(lambda: not app.session.is_solving)
    if app.timeline.playing:
        app.timeline.follow_end()


@pytest.mark.parametrize("number", range(1, 11))
def test_every_step_of_every_lesson_does_what_its_text_claims(app, number):
    guide = app.window.guide
    app.window.opener.open_lesson(str(number))
    until(lambda: guide.lesson is not None)
    steps = guide.lesson.steps
    assert any(step.question for step in steps) and guide.lesson.recap
    assert guide.lesson.scenes[0].robot.name == "planar2"
    for index, step in enumerate(steps):
        assert guide.number == index and (step.claims != Facts() or step.task)
        panel = app.window.docks.panel("lesson")
        if step.question:
            assert {*step.question.wrong, step.question.answer} == set(step.question.choices)
            app.command("Solve")
            panel.flush()
            assert app.session.result is None and not app.session.is_solving, "it would show"
            panel.form.fields[step.question.answer].click()
        finish_run(app)
        assert guide.failures(step.claims) == [], f"step {index + 1}"
        shown = {name for name in (*INSTRUMENTS, *FIGURES) if not app.window.docks[name].isHidden()}
        assert shown == set(guide.lesson.panels if step.panels is None else step.panels)
        buttons = ["Show me"] * bool(step.task) + ["Check it", "A solution"] * bool(step.exercise)
        for name in buttons:
            assert not guide.done
            panel.flush()
            panel.form.fields[name].click()
            finish_run(app)
        assert guide.done == bool(buttons), f"step {index + 1}: {guide.remark}"
        if index + 1 < len(steps):
            panel.flush()
            panel.form.fields.get(f"Go deeper: step {index + 2}", panel.forward).click()
    assert guide.has_finished(guide.lesson.path)


@pytest.mark.parametrize("number", range(1, 11))
def test_what_a_lesson_claims_survives_small_numerical_differences(number):
    """Another processor rounds differently, which can end a stall. Nudged targets stand for it."""
    lesson, rng = load_lesson(bundled_lessons()[number - 1]), np.random.default_rng(number)
    for index, (step, scene) in enumerate(zip(lesson.steps, lesson.scenes, strict=True)):
        for _ in range(max(1, settings().max_examples // 20) if step.claims != Facts() else 0):
            targets = [
                replace(target, position=tuple(target.position + 1e-9 * rng.normal(size=3)))
                for target in scene.targets
            ]
            nudged = replace(scene, targets=targets)
            *frames, result = ikspark.iterate(nudged, shortcuts=False)
            assert unmet(step.claims, scene.robot, frames, result) == [], f"step {index + 1}"


def test_a_lesson_notices_a_real_drag_and_gives_the_layout_back(app):
    app.window.opener.open_lesson("1")
    app.settle()
    assert not app.window.guide.done and app.window.docks["properties"].isHidden()
    app.drag_arrow(1, 0.1, steps=2)
    assert app.window.guide.done
    app.window.guide.leave()
    assert not app.window.docks["properties"].isHidden() and app.window.docks["lesson"].isHidden()


def test_a_clicker_does_not_give_away_the_recovery_before_its_step(app):
    app.window.opener.open_lesson("2")
    app.settle()
    app.window.guide.go(2)
    app.settle()
    for number, position in ((3, 0), (3, 1)):
        app.key(Qt.Key.Key_PageDown)
        app.settle()
        assert (app.window.guide.number, app.timeline.position) == (number, position)


def test_nothing_gives_away_the_answer_to_an_open_question(app):
    app.window.opener.open_lesson("4")
    app.settle()
    guide, scene = app.window.guide, app.scene
    start = app.pixel(scene.targets[0].position)
    app.drag(start, start + np.array([60, 0]), steps=3)
    for key in (Qt.Key.Key_Return, Qt.Key.Key_Period, Qt.Key.Key_Right):
        app.key(key)
    app.press(app.panel("reach").form.fields["Level"])
    assert guide.is_asking and app.scene == scene and not app.session.reach.visible
    assert not app.timeline.frames and "Predict first" in app.banner
    assert app.notices == "Answer the lesson's question first."
    guide.leave()
    app.settle()
    app.drag_arrow(0, 0.3, steps=3)
    assert app.scene != scene and app.session.result


def test_a_clicker_takes_a_presentation_through_a_lesson(app):
    app.open(SAMPLE)
    small = app.window.font().pixelSize()
    app.key(Qt.Key.Key_F5)
    app.settle()
    assert app.window.isFullScreen() and app.window.font().pixelSize() > small
    for _ in range(12):
        app.key(Qt.Key.Key_PageDown)
        finish_run(app)
    assert app.window.guide.number == 1 and app.window.guide.done
    app.key(Qt.Key.Key_Escape)
    assert not app.window.isFullScreen() and app.window.menuBar().isVisible()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("formula:", "formla:", "unknown key 'formla'. Did you mean 'formula'"),
        ("answer: Two", "answer: Three", "not one of the choices"),
        ("link: tip", "link: top", "no link 'top'"),
        ("example: planar2", "example: planar3", "no example 'planar3'"),
        ("title: A", "title: !!python/object/apply:os.getcwd [] #", "malformed YAML"),
        ("formula: x^2", r"formula: \frac{1}{\left(", "cannot be typeset"),
        ("version: 1", "version: 2", "newer format"),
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
        label.text() for label in app.window.docks.panel("lesson").findChildren(QLabel)
    )
    assert "&lt;img" in markup and "<img" not in markup and "href='x'" not in markup


def test_the_lesson_in_the_docs_loads(write):
    page = (SAMPLE.parents[2] / "docs/teaching.md").read_text(encoding="utf-8")
    assert load_lesson(write("doc.yaml", re.search(r"```yaml\n(.*?)```", page, re.S)[1])).steps
    assert len(bundled_lessons()) == 10


def test_clicking_a_link_or_its_curve_inspects_it(app):
    inspector = app.panel("inspector")
    app.click(app.pixel((app.session.shown.poses["right_l4"] @ (0, 0, 0.12, 1))[:3]))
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


def test_the_reachability_slice_fills_in_goes_to_a_cell_and_cancels(app):
    app.open("planar2")
    reach, panel = app.session.reach, app.panel("reach")
    reach.count = 9
    app.press(panel.form.fields["Level"])
    until(lambda: reach.cells.all() and not reach.running)
    for cell, verdict in np.ndenumerate(reach.cells):
        radius = np.linalg.norm(reach.point(*cell))
        assert VERDICTS[verdict] != "solved" or 0.258 < radius < 0.9
        assert VERDICTS[verdict] == "infeasible" or radius < 0.9
        assert VERDICTS[verdict] == "solved" or not (
            0.26 < radius < 0.9 and reach.point(*cell)[0] > 0
        )
    cells = reach.cells.copy()
    app.click(app.pixel(reach.point(6, 1)))
    assert (
        app.scene.targets[0].position == pytest.approx(reach.point(6, 1))
        and (reach.cells == cells).all()
    )
    reach.count = 101
    reach.restart()
    until(lambda: reach.cells.any())
    app.press(panel.form.fields["Cancel"])
    assert not reach.running and not reach.cells.all()


def test_every_instrument_draws_in_the_dark_theme_and_the_keys_are_listed(app):
    app.open("sawyer_workcell")
    app.command("Dark theme")
    for name in INSTRUMENTS:
        picture = app.panel(name).grab().toImage()
        assert picture.pixelColor(1, 1).lightness() < 90, name
    assert app.window.minimumSizeHint().height() <= 768
    app.command("Keys and mouse")
    assert app.dialog(QDialog).windowTitle() == "Keys and mouse"
