"""The clearance leaves out gaps that no posture changes, and is measured when it is read."""

import pickle
from dataclasses import replace

import pytest

import ikspark
from ikspark import Cuboid, Scene, Sphere, Target
from ikspark.checking.clearance import narrowest_gap
from ikspark.geometry.collision_model import collision_model
from ikspark.solver import results

TABLE, WALL = Cuboid((0, 0, -0.05), (4, 4, 0.1)), Cuboid((0.75, 0, 0.5), (0.1, 4, 1), name="wall")


@pytest.fixture
def turret(write):
    """A ball on a turret 1 cm above the floor, and a ball 0.5 m out from it and higher up."""
    balls = "".join(
        f'<collision><origin xyz="{place}"/><geometry><sphere radius="0.1"/></geometry></collision>'
        for place in ("0 0 0.11", "0.5 0 0.3")
    )
    urdf = write(
        "turret.urdf",
        f'<robot name="a"><link name="base"/><link name="arm">{balls}</link><link name="tip"/>'
        '<joint name="turn" type="continuous"><parent link="base"/><child link="arm"/>'
        '<axis xyz="0 0 1"/></joint><joint name="end" type="fixed"><parent link="arm"/>'
        '<child link="tip"/><origin xyz="0.5 0 0"/></joint></robot>',
    )
    return Scene(ikspark.load_robot(urdf), [Target("tip", (0.4, 0.3, 0))], obstacles=[TABLE, WALL])


@pytest.mark.parametrize("collision", ["shapes", "spheres"])
def test_a_gap_that_no_posture_changes_is_left_out(turret, collision):
    if collision == "spheres":
        balls = [Sphere("arm", (0, 0, 0.11), 0.1), Sphere("arm", (0.5, 0, 0.3), 0.1)]
        turret = replace(turret, collision="spheres", spheres=balls)
    result = ikspark.solve(turret)
    assert result.clearance == pytest.approx(0.2, abs=1e-5)
    assert "20 cm clear of 'wall'" in result.message
    assert narrowest_gap(collision_model(turret), result.joints).distance == pytest.approx(
        0.01, abs=1e-5
    )
    assert ikspark.solve(replace(turret, obstacles=[TABLE])).clearance == pytest.approx(
        0.01, abs=1e-5
    )


def test_the_figures_are_measured_once_and_only_when_read(turret, monkeypatch, tmp_path):
    calls, least_gap = [], results.least_gap
    monkeypatch.setattr(results, "least_gap", lambda *given: calls.append(1) or least_gap(*given))
    result = ikspark.solve(turret)
    assert result.status == "solved" and result.joints and not calls
    (tmp_path / "turret.urdf").unlink()
    for same in (pickle.loads(pickle.dumps(result)), replace(result, stage=""), result):
        assert same.clearance == pytest.approx(0.2, abs=1e-5) and "wall" in same.message
    assert len(calls) == 1 and not hasattr(result, "clearence")
