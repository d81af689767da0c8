"""A result as the JSON answer, and certificates read back from answers."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from ikspark import limits
from ikspark.errors import InputError
from ikspark.formats.text.files import read_text
from ikspark.formats.text.json_files import parse_json, plain
from ikspark.formats.text.private_paths import without_folders
from ikspark.model.result import Remedy, Result

VERSION = 2  # an answer without one is of version 1
_ALWAYS = (
    "status",
    "message",
    "stage",
    "joints",
    "postures",
    "complete",
    "position_error",
    "rotation_error",
    "clearance",
    "self_clearance",
    "limit_margin",
    "manipulability",
    "cost",
    "cost_bound",
    "iterations",
    "restarts",
    "seconds",
    "certificate",
    "collision",
    "notices",
)


def answer_of(result: Result) -> dict[str, Any]:
    answer = {key: getattr(result, key) for key in _ALWAYS} | {"version": VERSION}
    answer |= {key: without_folders(answer[key]) for key in ("message", "notices")}
    answer["proof"] = result.proof and asdict(result.proof)
    if result.blamed:
        answer["blamed"] = result.blamed
    if result.motion is not None:
        answer |= {"motion": result.motion, "trajectory": result.trajectory}
        answer["motion_break"] = result.motion_break and asdict(result.motion_break)
        answer["path_tolerance"] = result.path_tolerance
    if result.other_configuration is not None:
        answer["other_configuration"] = result.other_configuration
    if result.status == "closest":
        answer["bound_certificate"] = result.bound_certificate
    if result.remedies is not None:
        answer["remedies"] = [dict(plain(remedy)) for remedy in result.remedies]
    return answer


def with_remedies_read(answer: dict[str, Any]) -> dict[str, Any]:
    """Return the answer with its remedies parsed as `Remedy` values."""
    if not answer.get("remedies"):
        return answer
    try:
        remedies = TypeAdapter(tuple[Remedy, ...]).validate_json(json.dumps(answer["remedies"]))
    except ValidationError as error:
        raise InputError(f"A remedy is malformed ({error.errors()[0]['msg']}).") from None
    return answer | {"remedies": remedies}


def error_answer(message: str) -> dict[str, Any]:
    return dict.fromkeys((*_ALWAYS, "proof")) | {
        "version": VERSION,
        "status": "error",
        "message": message,
        "seconds": 0.0,
    }


def read_answer(path: Path) -> dict[str, Any]:
    answer = parse_json(read_text(path, most=limits.RUN_BYTES), path)
    if not isinstance(answer, dict):
        raise InputError(f"{path}: an answer is a JSON object, as 'ikspark solve --json' prints.")
    return answer
