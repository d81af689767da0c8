"""Reading the scene that a command's arguments name."""

from argparse import Namespace
from typing import Any

from ikspark.formats.robots.loading import load_robot
from ikspark.formats.robots.xacro_files import parse_arguments
from ikspark.formats.scenes.scene_file import read_scene
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene


def scene_of(arguments: Namespace) -> Scene:
    """Read `arguments.scene`. The command's xacro arguments override the scene's own."""

    def loader(name: str, xacro_args: dict[str, str], **rest: Any) -> Robot:
        given = parse_arguments(arguments.xacro_arg)
        return load_robot(name, xacro_args=xacro_args | given, **rest)

    return read_scene(arguments.scene, allow_xacro=arguments.allow_xacro, robot_loader=loader)
