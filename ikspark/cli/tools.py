"""The small commands: verify, pack, checker, new, examples and schema."""

import json
import sys
from argparse import Namespace
from pathlib import Path

from ikspark.checking.certificates import checker_source
from ikspark.checking.untestable import obstruction_of
from ikspark.cli.output import note
from ikspark.cli.scene_arguments import scene_of
from ikspark.editing.first_scene import first_scene
from ikspark.errors import InputError
from ikspark.formats.robots.catalogue import entries
from ikspark.formats.robots.loading import bundled_robots, load_robot
from ikspark.formats.robots.moveit_package import package_folder
from ikspark.formats.robots.xacro_files import parse_arguments
from ikspark.formats.scenes.answer import read_answer, with_remedies_read
from ikspark.formats.scenes.overwriting import refuse_inputs
from ikspark.formats.scenes.packing import pack_scene
from ikspark.formats.scenes.scene_file import (
    example_titles,
    save_scene,
    scene_schema,
)
from ikspark.formats.text.files import read_bytes, write_atomically
from ikspark.geometry.exact.robot_shapes import shapes_of
from ikspark.messages.untestable import links_with_visuals, obstructed
from ikspark.model.phrases import quoted
from ikspark.model.robot import LinkShape, Robot
from ikspark.verification.earlier_rules import recheck_stored_answer


def verify(arguments: Namespace) -> int:
    """Check an answer against its scene. Returns 0 if it holds, and 1 if it does not."""
    scene = scene_of(arguments)
    answer = read_answer(arguments.answer)
    try:
        print(f"Verified. {recheck_stored_answer(scene, with_remedies_read(answer))}")
    except InputError as error:
        print(f"Not verified. {error}")
        return 1
    return 0


def pack(arguments: Namespace) -> int:
    """Write a scene with all that it needs as one zip."""
    scene, file = scene_of(arguments), arguments.file
    refuse_inputs(file, [arguments.scene])
    pack_scene(scene, file, force=arguments.force)
    if missing := scene.robot.missing_meshes:
        note(f"note: Not found, and so missing from the pack too: {quoted(missing)}.")
    print(f"Wrote {file} ({file.stat().st_size / 1e6:.1f} MB). It opens wherever a scene does.")
    return 0


def checker(arguments: Namespace) -> int:
    """Write out the stand-alone checker, over no file but an earlier checker."""
    file, source = arguments.file, checker_source()
    existing = read_bytes(file) if file.is_file() else b""
    if existing and not existing.startswith(source[:32].encode()):
        raise InputError(f"{file}: the file exists already, and is no checker.")
    write_atomically(file, source)
    print(f"Wrote {file}. Run it as: python3 -I -S {file} ANSWER.json")
    return 0


def new(arguments: Namespace) -> int:
    """Write a first scene for a robot."""
    if arguments.scene.exists():
        raise InputError(f"{arguments.scene}: the file exists already.")
    urdf, srdf = (_in_package(arguments.robot, file) for file in (arguments.urdf, arguments.srdf))
    xacro_args = parse_arguments(arguments.xacro_arg)
    robot = load_robot(
        arguments.robot,
        xacro_args=xacro_args,
        mesh_folders=arguments.mesh_folder,
        urdf=urdf,
        srdf=srdf,
    )
    if arguments.missing_meshes:
        robot = _without_lost_shapes(robot, arguments.missing_meshes)
    scene = first_scene(robot, arguments.tip, arguments.loops)
    for notice in dict.fromkeys((*robot.notices, *scene.notices)):
        print(f"ikspark: note: {notice}", file=sys.stderr)
    save_scene(scene, arguments.scene)
    print(f"Wrote {arguments.scene}, with a target for '{scene.targets[0].link}'.")
    if obstruction := obstruction_of(scene):
        print(f"It cannot be solved yet. {obstructed(scene, obstruction).message}")
        if obstruction.doubts:
            return 0
        if obstruction.loops:
            print("Or write it again, with --loops ball, hinge, rigid or open.")
        elif obstruction.lost:
            print("The options --mesh-folder and --missing-meshes write those keys for you.")
    return 0


def _without_lost_shapes(robot: Robot, choice: LinkShape) -> Robot:
    """Make that choice for every link that has a lost shape, and can take it."""
    lost = shapes_of(robot).lost
    links = (
        links_with_visuals(robot, lost) if choice == "visual" else [shape.link for shape in lost]
    )
    return robot.with_link_shapes(dict.fromkeys(links, choice))


def _in_package(robot: str, file: str | None) -> Path | None:
    """Find a file that is named from the working folder, or else from the robot's package."""
    if file is None or Path(file).exists():
        return Path(file) if file else None
    return (package_folder(Path(robot)) or Path()) / file


def list_examples(_arguments: Namespace) -> int:
    """Print the names of the bundled examples and robots."""
    for name, title in example_titles().items():
        print(f"{name:<20} {title}")
    print(f"\nRobots: {', '.join(bundled_robots())}")
    return 0


def list_robots(arguments: Namespace) -> int:
    """Print the robots that have names, with maker, kind and licence. Returns 1 if none matches."""
    found = [entry for entry in entries() if entry.matches(" ".join(arguments.words))]
    for entry in found:
        print(f"{entry.reference:<38} {entry.maker:<30} {entry.kind:<19} {entry.licence}")
    if not found:
        print("No robot has those words in its name, maker, kind or licence.")
    return int(not found)


def schema(_arguments: Namespace) -> int:
    """Print the JSON schema of a scene file."""
    print(json.dumps(scene_schema(), indent=1))
    return 0
