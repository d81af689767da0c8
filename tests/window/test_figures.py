"""The course's pictures under a real mouse, its glossary, its progress and its handout."""

import cmath
from decimal import Decimal
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from driver import LEFT, NO_KEY
from printed_sums import sums_in
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from ikspark_gui.course.classroom.capture import StepCapture
from ikspark_gui.course.classroom.lecture_notes import LectureNotes
from ikspark_gui.course.figures.workspaces import relaxed_outline
from ikspark_gui.course.lessons.glossary import with_links
from ikspark_gui.course.lessons.lesson_file import bundled_lessons, load_lesson
from ikspark_gui.widgets.pages import PAGE, Box, paginate


def at_step(app, lesson, step):
    guide = app.window.course.guide
    guide.begin(loaded(lesson), step - 1)
    if guide.is_asking:
        guide.choose(guide.step.question.answer)
    app.timeline.follow_end()
    app.settle()
    return app.window.course.classroom.stage.figure


@cache
def loaded(lesson):
    return load_lesson(bundled_lessons()[lesson - 1])


def press(app, figure, point):
    QTest.mouseClick(figure, LEFT, NO_KEY, figure.pixel(point).toPoint())
    app.timeline.follow_end()
    app.settle()


def test_the_average_of_the_angles_overshoots_and_that_of_the_directions_hits(app):
    figure = at_step(app, 1, 2)
    for angles in figure.arm.postures(figure.arm.target):
        tip = app.scene.robot.link_poses(dict(zip(figure.arm.names, angles, strict=True)))["tip"]
        assert tip[:3, 3] == pytest.approx(app.scene.targets[0].position)
    press(app, figure, figure.middle)
    assert (
        abs(sum(figure.combined())) == pytest.approx(0.9, abs=1e-3) and app.window.course.guide.done
    )
    figure = at_step(app, 2, 2)
    press(app, figure, figure.middle)
    assert (
        sum(figure.combined()) == pytest.approx(figure.arm.target)
        and abs(figure.combined()[0]) < 0.45
    )


def test_a_click_on_the_map_starts_the_local_solver_there(app):
    figure = at_step(app, 1, 3)
    press(app, figure, -1.5 + 1j)
    assert list(app.timeline.frames[0].joints.values()) == pytest.approx((-1.5, 1), abs=0.05)
    assert app.session.solving.result.status == "solved" and app.window.course.guide.done


def test_the_eigenvalues_follow_the_points_radius(app):
    figure = at_step(app, 3, 2)
    for radius in (0.5, 1.0, 1.14):
        press(app, figure, cmath.rect(radius, 2))
        assert figure.eigenvalues == pytest.approx(((1 + radius) / 2, (1 - radius) / 2), abs=0.01)
        assert ("rank 1" in figure.caption()) == (radius == 1)


def test_the_ring_and_the_disc_foretell_the_solvers_verdict(app):
    figure = at_step(app, 4, 1)
    for point, status, words in ((0.1j, "undecided", "stall"), (1, "infeasible", "proof")):
        press(app, figure, point)
        assert app.session.solving.result.status == status and words in figure.caption()


def test_only_a_direction_that_proves_finishes_the_task(app):
    figure = at_step(app, 5, 1)
    press(app, figure, 0.3 + 0.3j)
    assert not app.window.course.guide.done
    press(app, figure, figure.arm.target / 2)
    assert app.window.course.guide.done and "proved" in figure.caption()


def test_the_relaxed_workspaces_are_nested_round_the_true_one():
    scene = load_lesson(bundled_lessons()[7]).scenes[0]
    first, second = np.meshgrid(np.linspace(-0.6, 1.3, 60), np.linspace(0.2, 2.2, 60))
    true = (0.5 * np.exp(1j * first) + 0.4 * np.exp(1j * (first + second))).ravel()
    outlines = [true, *(relaxed_outline(scene, name, 0.9) for name in ("tight", "quaternion"))]
    ways = np.exp(2j * np.pi * np.arange(24) / 24)
    real, tight, paper = ((np.array(points)[:, None] / ways).real.max(0) for points in outlines)
    assert (real < tight + 0.02).all() and (tight < paper + 0.02).all()
    assert (paper - tight).max() > 0.03


def test_the_products_of_the_half_angle_give_the_links_direction(app):
    figure = at_step(app, 3, 1)
    press(app, figure, cmath.rect(0.7, np.radians(130)))
    angle = cmath.phase(figure.point)
    q = np.array([np.cos(angle / 2), np.sin(angle / 2)])
    assert np.degrees(angle) == pytest.approx(130, abs=1) and abs(figure.point) == pytest.approx(1)
    assert figure.matrix == pytest.approx(np.outer(q, q)) and app.window.course.guide.done


def test_each_entry_read_from_the_matrix_is_that_of_the_relaxed_rotation(app):
    figure = at_step(app, 3, 4)
    app.timeline.seek(0)
    rotation = app.timeline.frame.link_poses["right_l3"][:3, :3]
    for entry in np.ndindex(3, 3):
        figure.chosen = entry
        assert figure.rotation(*entry) == pytest.approx(rotation[entry], abs=0.003)
        assert [is_right for _, is_right in sums_in(figure.caption())] == [True]
    press(app, figure, figure.stops()[1])
    assert figure.chosen == (2, 2)


def test_the_points_stay_in_their_regions_and_their_combination_enters_the_pillar(app):
    figure = at_step(app, 6, 2)
    press(app, figure, figure.on_slider(1))
    assert not figure.collides and not app.window.course.guide.done
    QTest.mousePress(figure, LEFT, NO_KEY, figure.pixel(figure.points[0]).toPoint())
    QTest.mouseMove(figure, figure.pixel(0.36 - 0.1j).toPoint())
    QTest.mouseRelease(figure, LEFT)
    assert figure.points[0] == pytest.approx(0.36 + 0.05j) and not figure.collides
    for delta in np.linspace(0, 0.6, 7):
        press(app, figure, figure.on_slider(delta))
        assert [is_right for _, is_right in sums_in(figure.caption())] == [True]
    assert figure.collides and app.window.course.guide.done


def test_the_proof_panels_bars_add_up_as_printed_and_open_on_a_click(app):
    at_step(app, 5, 5)
    bars = app.window.course.classroom.stage.panels["proof"].why.form.fields["Bars"]
    *terms, total, target, short = (Decimal(text.replace("−", "-")) for _, text in bars.table())
    assert len(terms) == 8 and sum(terms) == total == target - short
    assert f"at least {int(100 * short)} cm" in app.session.solving.result.headline
    closed = bars.height()
    QTest.mouseClick(bars, LEFT, NO_KEY, bars.row_box(3).center().toPoint())
    assert bars.opened == 3 and bars.height() > closed and not bars.grab().isNull()


def test_a_term_opens_its_meaning_and_the_step_is_remembered(app):
    assert with_links("<b>Rank 1</b> &amp; b", ["b", "rank 1", "amp"]) == (
        "<b><a href='1'>Rank 1</a></b> &amp; <a href='0'>b</a>"
    )
    at_step(app, 4, 1)
    app.window.course.guide.go(2)
    panel, guide = app.window.course.classroom.text, app.window.course.guide
    panel.define(str(list(guide.lesson.glossary).index("trace")))
    app.settle()
    assert any("sum of a matrix" in label.text() for label in panel.form.findChildren(QLabel))
    at_step(app, 4, 1)
    assert not any("sum of a matrix" in label.text() for label in panel.form.findChildren(QLabel))
    app.press(panel.form.fields["Go on at step 3"])
    assert guide.number == 2


@pytest.mark.parametrize("answers", [True, False])
def test_the_lecture_notes_come_with_or_without_answers(app, write, answers):
    sample = (Path(__file__).parents[1] / "samples/lesson_v2.yaml").read_text()
    asking = "{ask: 'Is it so?', choices: [A, B], answer: B, reveal: Because}"
    keys = f"text: Look., explanation: In full., question: {asking}, scene: {{example: planar2}}"
    step = f"  - {{{keys}}}\n"
    lesson, handout = (
        write("a.yaml", sample.replace("problems:", f"{step}problems:")),
        LectureNotes(app.window.session, app.window.course.guide, app.window.view),
    )
    handout.write([lesson], pdf := lesson.with_suffix(".pdf"), answers=answers)
    text = handout.text
    assert text.index("Is it so?") < text.index("Figure 2") < text.index("In full.")
    assert "Exercise A (in the window" in text and "How far does it reach?" in text
    for giveaway in ("Because", "The arm is 0.9", "A solution to exercise A"):
        assert (giveaway in text) == answers
    assert pdf.read_bytes().count(b"/Subtype /Image") >= 1 + 2 * answers
    assert ("Figure 2. Before the solve." in text) != answers
    first_boxes = [page.boxes[0][1] for page in handout.pages]
    assert any(box.chapter == "Answers and solutions" for box in first_boxes) == answers
    assert handout.pages[-1].chapter == ("Answers and solutions" if answers else "Glossary")


def test_a_step_is_photographed_in_the_state_that_its_caption_describes(app):
    photographer = StepCapture(app.session, app.window.course.guide, app.view)
    for lesson, step, words in ((1, 4, "Solved"), (2, 3, "Iterate 0"), (2, 4, "Solved")):
        app.window.course.guide.begin(loaded(lesson), step - 1)
        assert photographer.pictures() and words in app.banner, f"{lesson}.{step}"


def test_pages_are_filled_and_no_heading_is_left_at_the_foot():
    rng, boxes = np.random.default_rng(0), []
    for _ in range(40):
        boxes += [Box(20, print, keeps_next=True), Box(60, print), Box(290, print, floats=True)]
        boxes += [Box(height, print) for height in rng.uniform(20, 110, 5)]
    pages = paginate(boxes)
    assert sorted(id(box) for page in pages for _, box in page.boxes) == sorted(map(id, boxes))
    assert all(0.85 * PAGE.height() < page.bottom <= PAGE.height() for page in pages[:-2])
    assert not any(page.boxes[-1][1].keeps_next for page in pages)


def test_a_larger_c_ends_far_nearer_and_the_picture_keeps_the_run_before(app):
    figure = at_step(app, 5, 4)
    hasty = app.session.solving.result
    press(app, figure, figure.stops()[0])
    assert hasty.position_error - app.session.solving.result.position_error > 0.3
    assert [(run.c, run.cost) for run, _ in figure.runs] == [
        (0.3, hasty.cost),
        (0.8, app.session.solving.result.cost),
    ]


def test_the_nested_outlines_foretell_what_the_tight_relaxation_proves(app):
    figure = at_step(app, 8, 1)
    figure.grab()
    app.settle()
    for point, status, words in (
        (0.35 + 0.2j, "undecided", "none can"),
        (figure.stops()[-1], "infeasible", "Only the tight"),
        (-0.5 - 0.5j, "infeasible", "Even the paper's"),
    ):
        press(app, figure, point)
        assert app.session.solving.result.status == status and words in figure.caption()
    press(app, figure, figure.stops()[-1])
    assert "stays 24 cm" in figure.caption() and "than 24 cm" in loaded(8).steps[0].explanation


def test_a_restart_gives_up_height_and_climbs_again(app):
    at_step(app, 4, 3)
    gaps, phases = zip(*((f.rank_gap, f.phase) for f in app.timeline.frames), strict=True)
    at = phases.index("restart")
    assert gaps[at] > 2 * gaps[at - 1] > gaps[-1]


def test_the_rings_caption_agrees_with_a_proof_that_rests_on_a_limit(app):
    figure = at_step(app, 4, 1)
    press(app, figure, -0.895)
    assert app.session.solving.result.proof and abs(figure.arm.target) < figure.arm.reach
    assert "a proof" in figure.caption() and "stall" not in figure.caption()
