"""The course's pictures under a real mouse, its glossary, its progress and its handout."""

import cmath

import numpy as np
import pytest
from driver import LEFT, NO_KEY
from PySide6.QtGui import QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from ikspark_gui.figures.workspaces import relaxed_outline
from ikspark_gui.handout import Handout
from ikspark_gui.lessons.glossary import with_links
from ikspark_gui.lessons.lesson_file import bundled_lessons, load_lesson
from ikspark_gui.widgets.pages import PAGE, pdf_of


def at_step(app, lesson, step, name=None):
    guide = app.window.guide
    guide.begin(load_lesson(bundled_lessons()[lesson - 1]))
    guide.go(step - 1)
    if guide.is_asking:
        guide.choose(guide.step.question.answer)
    app.timeline.follow_end()
    app.settle()
    return name and app.window.docks.panel(name)


def press(app, figure, point):
    QTest.mouseClick(figure, LEFT, NO_KEY, figure.pixel(point).toPoint())
    app.timeline.follow_end()
    app.settle()


def test_the_average_of_the_angles_overshoots_and_that_of_the_directions_hits(app):
    figure = at_step(app, 1, 2, "elbows")
    for angles in figure.arm.answers(figure.arm.target):
        tip = app.scene.robot.link_poses(dict(zip(figure.arm.names, angles, strict=True)))["tip"]
        assert tip[:3, 3] == pytest.approx(app.scene.targets[0].position)
    press(app, figure, figure.middle)
    assert abs(sum(figure.mixed())) == pytest.approx(0.9, abs=1e-3) and app.window.guide.done
    figure = at_step(app, 2, 2, "mixture")
    press(app, figure, figure.middle)
    assert sum(figure.mixed()) == pytest.approx(figure.arm.target) and abs(figure.mixed()[0]) < 0.45


def test_a_click_on_the_map_starts_the_local_solver_there(app):
    figure = at_step(app, 1, 3, "landscape")
    press(app, figure, -1.5 + 1j)
    assert list(app.timeline.frames[0].joints.values()) == pytest.approx((-1.5, 1), abs=0.05)
    assert app.session.result.status == "solved" and app.window.guide.done


def test_the_eigenvalues_follow_the_points_radius(app):
    figure = at_step(app, 3, 1, "matrix")
    for radius in (0.5, 1.0, 1.14):
        press(app, figure, cmath.rect(radius, 2))
        assert figure.eigenvalues == pytest.approx(((1 + radius) / 2, (1 - radius) / 2), abs=0.01)
        assert ("rank 1" in figure.caption()) == (radius == 1)


def test_the_ring_and_the_disc_foretell_the_solvers_verdict(app):
    figure = at_step(app, 4, 1, "workspace")
    for point, status, words in ((0.1j, "undecided", "stall"), (1, "infeasible", "proof")):
        press(app, figure, point)
        assert app.session.result.status == status and words in figure.caption()


def test_only_a_direction_that_proves_finishes_the_task(app):
    figure = at_step(app, 5, 1, "direction")
    press(app, figure, 0.3 + 0.3j)
    assert not app.window.guide.done
    press(app, figure, figure.arm.target / 2)
    assert app.window.guide.done and "proved" in figure.caption()


def test_the_relaxed_workspaces_are_nested_round_the_true_one():
    scene = load_lesson(bundled_lessons()[7]).scenes[0]
    first, second = np.meshgrid(np.linspace(-0.6, 1.3, 60), np.linspace(0.2, 2.2, 60))
    true = (0.5 * np.exp(1j * first) + 0.4 * np.exp(1j * (first + second))).ravel()
    outlines = [true, *(relaxed_outline(scene, name, 0.9) for name in ("tight", "quaternion"))]
    ways = np.exp(2j * np.pi * np.arange(24) / 24)
    real, tight, paper = ((np.array(points)[:, None] / ways).real.max(0) for points in outlines)
    assert (real < tight + 0.02).all() and (tight < paper + 0.02).all()
    assert (paper - tight).max() > 0.03


def test_an_exercise_is_not_passed_by_changing_what_is_given(app):
    at_step(app, 10, 3)
    app.drag_arrow(0, 0.05, steps=2)
    app.window.guide.hand_in()
    assert "Change only the obstacles" in app.window.guide.remark
    app.document.history.undo()
    assert app.window.guide.remark == ""


def test_a_term_opens_its_meaning_and_the_step_is_remembered(app):
    assert with_links("<b>Rank 1</b> &amp; b", ["b", "rank 1", "amp"]) == (
        "<b><a href='1'>Rank 1</a></b> &amp; <a href='0'>b</a>"
    )
    at_step(app, 3, 3)
    panel, guide = app.window.docks.panel("lesson"), app.window.guide
    panel.define(str(list(guide.lesson.glossary).index("trace")))
    app.settle()
    assert any("sum of a matrix" in label.text() for label in panel.form.findChildren(QLabel))
    at_step(app, 4, 3)
    assert not any("sum of a matrix" in label.text() for label in panel.form.findChildren(QLabel))
    at_step(app, 3, 1)
    app.press(panel.form.fields["Go on at step 3"])
    assert guide.number == 2


def test_the_handout_holds_a_lessons_text_figures_and_answers(app, tmp_path):
    handout = Handout(app.window)
    handout.write(bundled_lessons()[:1], tmp_path / "course.pdf")
    text = handout.document.toPlainText()
    assert text.index("Average their angles") < text.index("Answers\n") < text.index("1.2: Beyond")
    assert (tmp_path / "course.pdf").read_bytes().count(b"/Subtype /Image") >= 6


def test_no_step_of_a_handout_is_cut_by_the_end_of_a_page(qapp):
    document = QTextDocument()
    document.setHtml(f"<table><tr><td>{'line<br>' * 22}</td></tr></table>" * 7)
    assert pdf_of(document).startswith(b"%PDF") and document.pageCount() > 2
    for table in document.rootFrame().childFrames():
        box = document.documentLayout().frameBoundingRect(table)
        assert box.top() // PAGE.height() == box.bottom() // PAGE.height()


def test_a_larger_c_ends_nearer_and_the_picture_keeps_the_run_before(app):
    figure = at_step(app, 5, 3, "share")
    hasty, caption = app.session.result, figure.caption()
    press(app, figure, 0.6)
    assert app.session.result.cost < hasty.cost and figure.caption().endswith(f",\n{caption}")


def test_the_nested_outlines_foretell_what_the_tight_relaxation_proves(app):
    figure = at_step(app, 8, 1, "nested")
    figure.grab()
    app.settle()
    for point, status, words in (
        (0.35 + 0.2j, "undecided", "none can"),
        (figure.EXAMPLE * figure.span, "infeasible", "Only our tight"),
        (-0.5 - 0.5j, "infeasible", "Even the paper's"),
    ):
        press(app, figure, point)
        assert app.session.result.status == status and words in figure.caption()


def test_a_restart_gives_up_height_and_climbs_again(app):
    at_step(app, 4, 3)
    gaps, phases = zip(*((f.rank_gap, f.phase) for f in app.timeline.frames), strict=True)
    at = phases.index("restart")
    assert gaps[at] > 2 * gaps[at - 1] > gaps[-1]


def test_the_rings_caption_agrees_with_a_proof_that_rests_on_a_limit(app):
    figure = at_step(app, 4, 1, "workspace")
    press(app, figure, -0.895)
    assert app.session.result.proof and abs(figure.arm.target) < figure.arm.reach
    assert "a proof" in figure.caption() and "stall" not in figure.caption()
