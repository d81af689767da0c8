"""The pictures of "Reading the paper": what they print is checked against the run itself."""

from functools import cache

import numpy as np
import pytest
from driver import LEFT, NO_KEY, until
from PySide6.QtTest import QTest

from ikspark_gui.course.experiments.catalogue import EXPERIMENTS
from ikspark_gui.course.lessons.lesson_file import find_lesson, load_lesson

pytestmark = pytest.mark.usefixtures("unpainted")


@cache
def lesson():
    return load_lesson(find_lesson("13"))


def at_step(app, number):
    guide = app.window.course.guide
    guide.begin(lesson(), number - 1)
    guide.choose("")
    app.settle()
    figure = app.window.course.classroom.stage.figure
    figure.grab()  # drawing starts what the picture needs
    app.settle()
    return figure


def click_row(figure, index):
    QTest.mouseClick(figure, LEFT, NO_KEY, figure.row_box(index).center().toPoint())


def test_the_kronecker_product_gives_each_step_along_the_chain(app):
    figure = at_step(app, 2)
    poses = app.scene.robot.link_poses(app.document.posture)
    places = [np.zeros(3), *(poses[f"right_l{k}"][:3, 3] for k in range(7))]
    for figure.edge, step in enumerate(np.diff(places, axis=0)):
        assert np.matmul(*figure.factors()) == pytest.approx(step)


def test_both_lifts_end_at_their_traces_and_g_reads_the_rotation(app):
    figure = at_step(app, 3)
    y = figure.blocks()[0].matrix
    third = y[1, 5] - y[2, 4], y[2, 3] - y[0, 5], y[0, 4] - y[1, 3]  # the paper's (19)
    rotation = app.timeline.frame.link_poses["right_l3"][:3, :3]
    assert np.column_stack([y[:3, 6], y[3:6, 6], third]) == pytest.approx(rotation, abs=1e-6)
    figure.visit(0)
    assert not app.window.course.guide.done, "the task is to go to the last iterate"
    figure.visit(-1)
    assert app.window.course.guide.done
    assert [block.eigenvalues[0] for block in figure.blocks()] == pytest.approx([3, 1], abs=1e-4)


def test_the_lit_line_follows_the_timeline_and_a_click_moves_it(app):
    figure = at_step(app, 7)
    assert figure.moment.line == 1
    app.timeline.seek(2)
    assert figure.moment[::2] == (5, 3) and figure.lit() == [6]
    click_row(figure, 6)
    assert app.timeline.position == 3 and not app.window.course.guide.done
    click_row(figure, 11)
    assert app.timeline.at_end and figure.moment.line == 10 and app.window.course.guide.done
    figure = at_step(app, 8)
    assert figure.moment.line == 2 and "stall" in figure.caption()


def test_the_restarts_walk_leaves_the_cone_only_after_its_last_stride(app):
    figure = at_step(app, 9)
    least = [figure.least_eigenvalue(n) for n in range(4)]
    assert min(least[:3]) > -1e-6 and least[3] < -1e-3
    figure.visit(-1)
    assert app.timeline.frame.phase == "restart" and figure.moment.line == 6


def test_a_batch_fills_in_our_column_and_a_dot_opens_its_case(app, monkeypatch):
    monkeypatch.setitem(EXPERIMENTS, "griffis", EXPERIMENTS["griffis"]._replace(batch_size=2))
    app.menu("Learn", "The paper's experiments", "A Stewart platform (Section 10.2)")
    guide, panel = app.window.course.guide, app.window.course.classroom.stage.figure
    click_row(panel, 1)
    until(lambda: guide.done)
    assert panel.rows()[1].value == "100% (2 of 2)"
    QTest.mouseClick(panel, LEFT, NO_KEY, panel.dot_box(1).center().toPoint())
    assert app.scene.targets == panel.scenes[1].targets


@pytest.mark.parametrize("experiment", EXPERIMENTS.values(), ids=EXPERIMENTS)
def test_every_experiment_makes_its_cases_for_the_papers_method(experiment):
    (scene,) = experiment._replace(batch_size=1).batch()
    assert scene.solver.method == "sdp" and not (scene.solver.escalate or scene.solver.branching)
    assert {measure.ours([]) for measure in experiment.measures} == {"–"}
