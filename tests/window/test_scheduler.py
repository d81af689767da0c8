"""The scheduler on its own: no window, no thread and no scene."""

import subprocess
import sys

from hypothesis import given, settings
from hypothesis import strategies as st

from ikspark_gui.jobs.scheduler import Scheduler, State


def test_it_needs_no_qt():
    code = "import sys, ikspark_gui.jobs.scheduler; sys.exit('PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_drag_step_finishes_and_only_the_newest_move_is_solved_next():
    scheduler = Scheduler()
    orders = [scheduler.dragged(step_is_spent=False) for _ in range(3)]
    assert orders == ["follow", None, None] and scheduler.state is State.LAGGING
    assert scheduler.answered(has_cause=True) == "follow"
    assert scheduler.answered(has_cause=False) is None and not scheduler.is_solving
    assert scheduler.released(is_settled=True) == "confirm" and not scheduler.is_solving


def test_a_step_that_only_stretches_the_arm_gives_way_to_a_move_with_no_verdict():
    scheduler = Scheduler()
    scheduler.dragged(step_is_spent=False)
    assert scheduler.proof_kept(step_is_spent=True) is None
    scheduler.dragged(step_is_spent=False)
    assert scheduler.proof_kept(step_is_spent=True) == "follow"
    assert scheduler.dragged(step_is_spent=True) == "follow"


def test_letting_go_of_an_unsettled_drag_searches_and_its_proof_is_explained_once():
    scheduler = Scheduler()
    scheduler.dragged(step_is_spent=False)
    assert scheduler.released(is_settled=False) == "warm"
    assert scheduler.answered(has_cause=True) == "explain" and not scheduler.is_solving
    assert scheduler.answered(has_cause=True) is None and scheduler.state is State.IDLE


def test_a_press_that_moves_nothing_leaves_a_solve_running():
    scheduler = Scheduler()
    scheduler.solve_asked()
    assert scheduler.released(is_settled=False) is None and scheduler.state is State.WATCHING


EVENTS = st.sampled_from(["drag", "release", "edit", "solve", "pose", "proof", "answer"])


@settings(max_examples=200)
@given(st.lists(st.tuples(EVENTS, st.booleans()), max_size=30))
def test_whatever_happens_the_verdict_shown_is_about_the_newest_scene(events):
    """Scenes are numbered, and a pretend solver answers only its latest order."""
    scheduler, scene, order, verdict = Scheduler(), 0, None, (0, "warm")
    for event, flag in [*events, ("release", False), *[("answer", True)] * 2]:
        mode = None
        if event in ("drag", "edit"):
            scene += 1
            mode = scheduler.edited() if event == "edit" else scheduler.dragged(step_is_spent=flag)
        elif event == "release":
            mode = scheduler.released(is_settled=flag)
        elif event == "solve":
            mode = scheduler.solve_asked()
        elif event == "pose":
            scheduler.posed()
            order = verdict = None
        elif event == "proof":
            mode = scheduler.proof_kept(step_is_spent=flag)
        elif order is not None:
            verdict, order = order, None
            mode = scheduler.answered(has_cause=flag)
        if mode is not None:
            order = scene, mode
        assert scheduler.is_busy == (order is not None)
        assert scheduler.is_solving or verdict is None or verdict[0] == scene
    assert not scheduler.is_busy
    assert verdict is None or verdict[1] != "follow", "a drag step is never the last word"
