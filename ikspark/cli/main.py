"""Arguments of the `ikspark` command."""

import argparse
import io
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, get_args

from ikspark import __version__
from ikspark.cli import solve_command, study_command, tools
from ikspark.cli.output import discard_output
from ikspark.cli.solver_options import add_solver_options
from ikspark.errors import IksparkError
from ikspark.model.robot import LinkShape
from ikspark.model.study import Orientation


def _positive(text: str) -> int:
    if not text.isdigit() or not int(text):
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number above zero")
    return int(text)


def _add_force(command: argparse.ArgumentParser) -> None:
    text = "replace a file that is not an earlier export; never one that the scene needs"
    command.add_argument("--force", action="store_true", help=text)


def _add_studies(commands: Any, xacro: argparse.ArgumentParser) -> None:
    shared = argparse.ArgumentParser(add_help=False, parents=[xacro])
    shared.add_argument("scene", metavar="SCENE", help="a file, or a bundled example")
    shared.add_argument(
        "poses",
        nargs="?",
        metavar="POSES.csv",
        help="a table such as name,x,y,z,qx,qy,qz,qw, or the name of a study in the scene "
        "(default: its first)",
    )
    shared.add_argument(
        "--orientation",
        choices=get_args(Orientation),
        help="ask for each pose's own (the default), the target's, or any",
    )
    where = shared.add_mutually_exclusive_group()
    where.add_argument(
        "--jobs", type=_positive, metavar="N", help="processes to use (default: all cores)"
    )
    where.add_argument("--scheduler", metavar="ADDRESS", help="use this Dask cluster instead")

    study = commands.add_parser(
        "study", parents=[shared], help="give each of many poses a verdict", allow_abbrev=False
    )
    study.add_argument("--json", action="store_true", help="one line of JSON for each pose")
    study.add_argument("--report", type=Path, metavar="FILE.html", help="a page for a colleague")
    study.add_argument("--export", type=Path, metavar="FILE.csv", help="verdicts and postures")
    _add_force(study)
    add_solver_options(study)
    study.set_defaults(run=study_command.study)

    place = commands.add_parser(
        "place", parents=[shared], help="find where the base reaches most poses", allow_abbrev=False
    )
    place.add_argument(
        "--within",
        nargs=4,
        type=float,
        required=True,
        metavar=("X0", "X1", "Y0", "Y1"),
        help="the rectangle to look in, in metres",
    )
    place.add_argument(
        "--keep-heading",
        action="store_true",
        help="only slide the base, as on a rail or in an aisle",
    )
    place.add_argument("--json", action="store_true", help="the base and the postures as JSON")
    add_solver_options(place)
    place.set_defaults(run=study_command.place)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ikspark", description="Inverse kinematics with a verdict: a posture, or a proof."
    )
    parser.add_argument("--version", action="version", version=f"ikspark {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    xacro = argparse.ArgumentParser(add_help=False)
    xacro.add_argument(
        "--allow-xacro",
        action="store_true",
        help="expand xacro robots, which evaluates expressions",
    )
    xacro.add_argument("--xacro-arg", action="append", default=[], metavar="NAME:=VALUE")

    solve = commands.add_parser(
        "solve", parents=[xacro], help="solve scene files", allow_abbrev=False
    )
    solve.add_argument("scenes", nargs="+", metavar="SCENE", help="a file, or a bundled example")
    solve.add_argument("--json", action="store_true", help="one line of JSON for each scene")
    solve.add_argument(
        "--export",
        type=Path,
        metavar="FILE",
        help=".json .csv .yaml .srdf .xml .glb; .scene for the obstacles",
    )
    solve.add_argument(
        "--speed", type=float, default=1.0, metavar="SHARE", help="of an exported motion, up to 1"
    )
    solve.add_argument(
        "--acceleration",
        type=float,
        metavar="LIMIT",
        help="rad/s^2 or m/s^2 in an exported motion, for motors that have no limit (default: 1)",
    )
    solve.add_argument(
        "--path", type=Path, metavar="POSES.csv", help="move the first target through these poses"
    )
    solve.add_argument("--start", type=Path, metavar="FILE", help="stay near an exported posture")
    solve.add_argument("--jobs", type=_positive, default=1, metavar="N", help="processes to use")
    solve.add_argument(
        "--closest", action=argparse.BooleanOptionalAction, help="override the scene's 'closest'"
    )
    _add_force(solve)
    add_solver_options(solve)
    solve.set_defaults(run=solve_command.run)
    _add_studies(commands, xacro)

    verify = commands.add_parser(
        "verify", parents=[xacro], help="re-check an answer, with no solver"
    )
    verify.add_argument("scene", metavar="SCENE")
    verify.add_argument("answer", type=Path, metavar="ANSWER", help="what 'solve --json' printed")
    verify.set_defaults(run=tools.verify)

    pack = commands.add_parser(
        "pack", parents=[xacro], help="put a scene, its robot and every mesh in one file"
    )
    pack.add_argument("scene", metavar="SCENE")
    pack.add_argument("file", type=Path, metavar="FILE.zip", help="it opens wherever a scene does")
    _add_force(pack)
    pack.set_defaults(run=tools.pack)

    checker = commands.add_parser("checker", help="write out the stand-alone proof checker")
    checker.add_argument("file", type=Path, metavar="FILE.py")
    checker.set_defaults(run=tools.checker)

    new = commands.add_parser("new", help="write a first scene for a robot")
    new.add_argument(
        "robot", metavar="ROBOT", help="a URDF, xacro or MJCF file, a package's folder, or a name"
    )
    new.add_argument("scene", type=Path, metavar="SCENE", help="the file to write")
    new.add_argument("--urdf", metavar="FILE", help="which URDF, if a package holds several")
    new.add_argument("--srdf", metavar="FILE", help="the robot's SRDF")
    new.add_argument(
        "--mesh-folder", action="append", default=[], metavar="FOLDER", help="look for meshes there"
    )
    new.add_argument(
        "--missing-meshes",
        choices=get_args(LinkShape),
        help="test a link whose collision mesh is missing by its visual shape, or leave it out",
    )
    new.add_argument("--tip", metavar="LINK", help="the link to aim (default: the likeliest)")
    new.add_argument("--xacro-arg", action="append", default=[], metavar="NAME:=VALUE")
    new.add_argument(
        "--loops",
        choices=("ball", "hinge", "rigid", "open"),
        help="the joint that closes the loops, where the robot's file does not say",
    )
    new.set_defaults(run=tools.new)

    robots = commands.add_parser("robots", help="list the robots that can be opened by name")
    robots.add_argument("words", nargs="*", metavar="WORD", help="list only those with these words")
    robots.set_defaults(run=tools.list_robots)

    commands.add_parser("examples", help="list the bundled scenes").set_defaults(
        run=tools.list_examples
    )
    commands.add_parser("schema", help="print the JSON Schema of scenes").set_defaults(
        run=tools.schema
    )
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, by default the program's; gives its exit status."""
    arguments = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name may not fit the console's code page
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = int(arguments.run(arguments))
        sys.stdout.flush()
        return status
    except IksparkError as error:
        print(f"ikspark: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as head, has seen enough
        discard_output()
        return 1
    except OSError as error:  # a full disk, say; status 1 would read as a verdict
        discard_output()
        where = error.filename or "the output"
        with suppress(OSError):
            print(f"ikspark: {where}: {error.strerror or error}.", file=sys.stderr, flush=True)
        return 2
