"""python -m benchmarks [--quick] [paper] [rivals] [speed] [window]"""

import argparse
import os
import platform
from importlib import import_module
from importlib.metadata import version

SUITES = ("rivals", "speed", "window", "paper")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 run.py bench", description="Run the benchmarks.")
    parser.add_argument(
        "suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)}; default all"
    )
    parser.add_argument("--quick", action="store_true", help="a twenty-fifth of the cases")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"there is no suite '{unknown.pop()}'")
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, "
        f"Clarabel {version('clarabel')}"
    )
    for suite in arguments.suites or SUITES:
        import_module(f"benchmarks.{suite}").run(0.04 if arguments.quick else 1.0)


if __name__ == "__main__":
    main()
