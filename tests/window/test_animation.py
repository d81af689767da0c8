"""Exported animations are smooth, and say which frames are true iterates."""

import pytest
from driver import until
from PIL import Image, ImageSequence

from ikspark_gui.actions import pictures
from ikspark_gui.actions.pictures import plan_shots


def test_a_gif_blends_between_iterates_and_holds_each(app, tmp_path, monkeypatch):
    monkeypatch.setattr(pictures, "_MOST_PER_STEP", 4)
    app.open("planar2")
    app.session.settings.setValue("folder", str(tmp_path))
    elbows = []
    connection = app.session.display.framing.connect(
        lambda: elbows.append(tuple(app.session.display.shown.poses["forearm"][:2, 3].round(6)))
    )
    app.command("Animation of the 3D view…")
    app.choose_file(tmp_path / "run.gif")
    until((tmp_path / "run.gif").exists)
    app.session.display.framing.disconnect(connection)
    with Image.open(tmp_path / "run.gif") as gif:
        durations = [frame.info["duration"] for frame in ImageSequence.Iterator(gif)]
    assert sum(duration >= 600 for duration in durations) == app.timeline.end + 1
    assert min(len(durations), len(set(elbows))) > 3 * app.timeline.end
    assert app.timeline.at_end and not app.session.display.shown.relaxed


@pytest.mark.parametrize("is_motion", [False, True])
def test_the_frames_are_bounded(is_motion):
    for end in (*range(300), 5000):
        shots = plan_shots(end, is_motion)
        assert len(shots) <= 121 and (shots[0].position, shots[-1].position) == (0, end)
