"""A flag for each of the solver's options."""

import argparse
from dataclasses import fields
from typing import Any, get_args

from ikspark.model.options import CHOICES, DECLARED, Options


def add_solver_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("solver options (these override the scene's own)")
    for field in fields(Options):
        how: dict[str, Any] = {"type": type(field.default), "metavar": field.name[0].upper()}
        if field.name in CHOICES:
            how = {"choices": get_args(CHOICES[field.name])}
        elif field.name == "postures":
            how = {"type": _count_or_all, "metavar": "N|all"}
        elif isinstance(field.default, bool):
            how = {"action": argparse.BooleanOptionalAction}
        text = f"{DECLARED[field.name].meaning} (default: {field.default})"
        group.add_argument(f"--{field.name.replace('_', '-')}", help=text, **how)


def _count_or_all(text: str) -> int | str:
    if text != "all" and not text.isdecimal():
        raise argparse.ArgumentTypeError(f"'{text}' is neither a whole number nor 'all'")
    return text if text == "all" else int(text)
