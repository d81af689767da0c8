"""A result as the JSON answer, and certificates read back from answers."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from ikspark.errors import InputError
from ikspark.formats.files import read_text
from ikspark.formats.json_files import parse_json
from ikspark.model.result import Result

_ALWAYS = (
    "status",
    "message",
    "stage",
    "joints",
    "position_error",
    "rotation_error",
    "clearance",
    "cost",
    "cost_bound",
    "iterations",
    "restarts",
    "seconds",
    "certificate",
)


def answer_of(result: Result) -> dict[str, Any]:
    answer = {key: getattr(result, key) for key in _ALWAYS}
    answer["proof"] = result.proof and asdict(result.proof)
    if len(result.postures) > 1:
        answer["postures"] = result.postures
    if result.motion is not None:
        answer |= {"motion": result.motion, "trajectory": result.trajectory}
    return answer


def error_answer(message: str) -> dict[str, Any]:
    return dict.fromkeys((*_ALWAYS, "proof")) | {
        "status": "error",
        "message": message,
        "seconds": 0.0,
    }


def read_answer(path: Path) -> dict[str, Any]:
    answer = parse_json(read_text(path), path)
    if not isinstance(answer, dict):
        raise InputError(f"{path}: an answer is a JSON object, as 'ikspark solve --json' prints.")
    return answer
