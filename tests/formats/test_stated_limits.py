"""Every limit that a robot's files state is kept, and a package's files are not guessed at."""

import math
from pathlib import Path

import pytest
import yaml
from formats.ros_files import ENDS, lever, manifest
from robots import from_text

import ikspark
from ikspark.cli.main import main
from ikspark.formats.robots.moveit_package import AmbiguousPackage
from ikspark.formats.scenes.run_file import load_run

SAMPLES = Path(__file__).parents[1] / "samples"
SOFT = '<safety_controller soft_lower_limit="-1" soft_upper_limit="1.5"/>'
SRDF = '<robot name="lever"/>'


def control(interface="position", more="", **ends):
    params = "".join(f'<param name="{name}">{value}</param>' for name, value in ends.items())
    command = f'<command_interface name="{interface}">{params}</command_interface>'
    return f'<ros2_control><joint name="pivot">{command}{more}</joint></ros2_control>'


def follower(lower, upper, multiplier):
    return (
        '<link name="jaw"/><joint name="knuckle" type="revolute"><parent link="base"/>'
        f'<child link="jaw"/><limit lower="{lower}" upper="{upper}"/>'
        f'<mimic joint="pivot" multiplier="{multiplier}"/></joint>'
    )


def ends(robot):
    return robot.joints["pivot"].lower, robot.joints["pivot"].upper


@pytest.fixture
def package(write, tmp_path):
    def make(files, **choices):
        for name, text in (files | {"package.xml": manifest("p")}).items():
            write(f"p/{name}", text)
        chosen = {key: tmp_path / "p" / name for key, name in choices.items()}
        return ikspark.load_robot(tmp_path / "p", **chosen)

    return make


@pytest.mark.parametrize(
    ("parts", "in_force", "without_soft"),
    [
        ({"tags": ENDS + SOFT}, (-1, 1.5), (-2, 2)),
        ({"tags": ENDS + SOFT, "more": control(min=-1.8, max=1)}, (-1, 1), (-1.8, 1)),
        ({"more": control(min="{-pi}", max=9)}, (-2, 2), (-2, 2)),
        ({"more": control(max=1, more='<limits enable="false"/>')}, (-2, 2), (-2, 2)),
        ({"kind": "continuous", "tags": "", "more": control(min=-3, max=3)}, (-3, 3), (-3, 3)),
        ({"more": follower(-1, 3, -2)}, (-1.5, 0.5), (-1.5, 0.5)),
        ({"more": follower(-5, -2, 1)}, (-2, 2), (-2, 2)),
    ],
    ids=["soft", "both", "no number", "disabled", "continuous", "mimic", "mimic that contradicts"],
)
def test_the_narrowest_limits_are_in_force(parts, in_force, without_soft):
    robot = from_text(lever(**parts))
    assert ends(robot) == in_force and ends(robot.with_soft_limits(False)) == without_soft
    assert ends(robot.with_limits({"pivot": (0, 5)}).with_soft_limits(False)) == (0, 5)


def test_rates_come_from_the_urdf_the_controller_and_the_package(package):
    text = lever(ENDS.replace("/>", ' deceleration="3"/>'), more=control("velocity", max=0.4))
    joint = from_text(text).joints["pivot"]
    assert (joint.velocity, joint.deceleration) == (0.4, 3)
    limits = {"joint_limits": {"pivot": {"max_deceleration": -2}}}
    limits["default_velocity_scaling_factor"] = 0.1
    nested = {"/**": {"ros__parameters": {"robot_description_planning": limits}}}
    robot = package({"urdf/r.urdf": text, "config/joint_limits.yaml": yaml.safe_dump(nested)})
    assert (robot.joints["pivot"].deceleration, robot.velocity_scaling) == (2, 0.1)


@pytest.mark.parametrize(
    ("parts", "in_force"),
    [
        ({"tags": ENDS + SOFT}, (-1, 1.8)),
        ({"more": control(max=0.5)}, (-2, 0.5)),
        ({"kind": "continuous", "tags": ""}, (-math.inf, math.inf)),
    ],
)
def test_a_packages_position_limits_are_read_as_moveit_reads_them(package, parts, in_force):
    limits = "joint_limits: {pivot: {has_position_limits: false, max_position: 1.8}}"
    robot = package({"urdf/r.urdf": lever(**parts), "config/joint_limits.yaml": limits})
    assert ends(robot) == in_force


@pytest.mark.parametrize(
    ("files", "key", "choice"),
    [
        ({"urdf/r.old.urdf": lever()}, "urdf", "urdf/r.urdf"),
        ({"config/r.urdf": lever()}, "urdf", "urdf/r.urdf"),
        ({"a.srdf": SRDF, "b.srdf": SRDF + " "}, "srdf", "b.srdf"),
        ({"a.srdf": SRDF.replace("lever", "another")}, "srdf", "a.srdf"),
    ],
)
def test_the_choice_among_a_packages_files_is_asked_for_and_saved(
    package, write, files, key, choice
):
    files |= {"urdf/r.urdf": lever(ENDS.replace("2", "1"))}
    with pytest.raises(AmbiguousPackage) as doubt:
        package(files)
    assert doubt.value.key == key and choice in doubt.value.labels
    scene = ikspark.Scene(package(files, **{key: choice}), [])
    ikspark.save_scene(scene, file := write("s.json", ""))
    assert ends(scene.robot) == (-1, 1) and ikspark.load_scene(file) == scene


def test_the_srdf_of_another_robot_is_passed_over(package):
    other = '<robot name="another"><disable_default_collisions link="lever"/></robot>'
    robot = package({"r.urdf": lever(), "a.srdf": other, "r.srdf": SRDF})
    assert robot.has_srdf and not robot.no_default_collisions


class TestFilesFromBeforeSoftLimitsCounted:
    def test_a_scene_keeps_its_lock_and_its_postures(self, write):
        write("r.urdf", lever(ENDS + SOFT))
        kept = {"postures": [{"name": "far", "joints": {"pivot": -1.9}}], "locked": {"pivot": 1.8}}
        data = {"version": 1, "robot": "r.urdf", "targets": [], **kept}
        scene = ikspark.load_scene(write("s.json", data))
        assert scene.locked == {"pivot": 1.8} and scene.postures[0].joints == {"pivot": -1.9}

    @pytest.mark.parametrize("where", ["within", "past"])
    def test_an_answer_verifies_and_is_told_apart(self, capsys, where):
        files = (str(SAMPLES / f"{where}_soft_limit_{k}_v1.json") for k in ("scene", "answer"))
        assert main(["verify", *files]) == 0
        assert ("today's rules refuse it" in capsys.readouterr().out) == (where == "past")

    def test_a_new_answer_gets_no_such_allowance(self, write):
        text = (SAMPLES / "past_soft_limit_answer_v1.json").read_text(encoding="utf-8")
        answer = write("a.json", text.replace("{", '{"version": 2, ', 1))
        assert main(["verify", str(SAMPLES / "past_soft_limit_scene_v1.json"), str(answer)]) == 1

    def test_a_run_opens_but_is_no_longer_solved(self):
        run = load_run(SAMPLES / "past_soft_limit_run_v2.ikrun")
        assert run.iterates and run.result.status == "undecided" and run.result.joints is None
