"""python -m benchmarks [--quick] [--scenes FOLDER] [SUITE...]"""

import argparse
import os
import platform
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from ikspark import load_scene
from ikspark.local.compilation import compile_now

SUITES = (
    "rivals",
    "speed",
    "verdicts",
    "routes",
    "postures",
    "loops",
    "studies",
    "one_pass",
    "window",
    "paper",
)
_TAKE_SCENES = ("rivals", "routes", "postures")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 run.py bench", description="Run the benchmarks.")
    parser.add_argument(
        "suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)}; default all"
    )
    parser.add_argument("--quick", action="store_true", help="a twenty-fifth of the cases")
    parser.add_argument(
        "--scenes",
        action="append",
        default=[],
        type=Path,
        metavar="FOLDER",
        help=f"for {', '.join(_TAKE_SCENES)}: a folder of scene files to run on, in place of ours",
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"there is no suite '{unknown.pop()}'")
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, "
        f"Clarabel {version('clarabel')}"
    )
    compile_now()  # or the first cases would be timed without the compiled local solver
    scale = 0.04 if arguments.quick else 1.0
    own = {f.name: [load_scene(p) for p in sorted(f.glob("*.json"))] for f in arguments.scenes}
    for suite in arguments.suites or SUITES:
        run = import_module(f"benchmarks.{suite}").run
        if suite in _TAKE_SCENES:
            run(scale, own)
        else:
            run(scale)


if __name__ == "__main__":
    main()
