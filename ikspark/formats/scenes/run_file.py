"""A recorded solve (scene, iterates and result), to be replayed without solving."""

import json
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from ikspark import limits
from ikspark.checking.clearance import clearance_of
from ikspark.errors import InputError
from ikspark.formats.robots.loading import load_robot
from ikspark.formats.scenes.answer import with_remedies_read
from ikspark.formats.scenes.overwriting import files_of
from ikspark.formats.scenes.scene_file import RobotLoader, scene_from_data, scene_to_data
from ikspark.formats.scenes.unpacking import copy_out_of_cache
from ikspark.formats.text.files import PathLike, read_text, within_limit, write_atomically
from ikspark.formats.text.json_files import parse_json
from ikspark.formats.text.private_paths import without_folders
from ikspark.geometry.approximate.polyhedra import Polyhedron
from ikspark.geometry.contact_rules import HeldSphere, spheres_of
from ikspark.messages.untestable import no_longer_accepted
from ikspark.model.items import Sphere, clean_posture
from ikspark.model.motion_break import MotionBreak
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.model.words import Words
from ikspark.recovery.iterates import BlockState, Iterate
from ikspark.verification.earlier_rules import held_by_earlier_rules
from ikspark.verification.stored_answers import recheck_answer
from ikspark.verification.stored_certificates import verify

FORMAT, VERSION, ENDING = "ikspark-run", 3, ".ikrun"


@dataclass(frozen=True, eq=False)
class Recording:
    scene: Scene
    iterates: tuple[Iterate, ...]
    result: Result


def save_run(recording: Recording, path: PathLike) -> None:
    def listed(array: Any) -> Any:  # JSON has no NaN
        values = array.astype(object)
        values[np.isnan(array)] = None
        return values.tolist()

    copy_out_of_cache(files_of(recording.scene), Path(path).absolute().parent)
    result = {key: value for key, value in asdict(recording.result).items() if key != "proof"}
    data = {
        "format": FORMAT,
        "version": VERSION,
        "scene": scene_to_data(recording.scene, Path(path).absolute().parent),
        "result": result | {key: without_folders(result[key]) for key in ("words", "notices")},
        "iterates": [asdict(iterate) for iterate in recording.iterates],
    }
    text = json.dumps(data, default=listed, separators=(",", ":"))
    write_atomically(path, within_limit(text, limits.RUN_BYTES, path, "Record a shorter run."))


def load_run(
    path: Path, allow_xacro: bool = False, robot_loader: RobotLoader = load_robot
) -> Recording:
    """Read a run and check its verdict again, since the file or its robot may have changed."""
    data = parse_json(read_text(path, most=limits.RUN_BYTES), path)
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f"{path}: it is not a saved run.")
    if data.get("version") not in (1, 2, VERSION):
        raise InputError(
            f"{path}: it has format version {data.get('version')}, and this IKSPARK reads "
            f"up to version {VERSION}. Update IKSPARK to open it."
        )
    scene = scene_from_data(data.get("scene"), path, lambda _: 1, allow_xacro, robot_loader)
    if data["version"] == 1:  # its verdict and its delta are about spheres
        scene = replace(scene, collision="spheres")
    try:
        result = _result(scene, data["result"], data["version"])
        iterates = tuple(_iterate(scene, item) for item in data["iterates"])
    except InputError as error:
        raise InputError(f"{path}: the run no longer holds. {error}") from None
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{path}: the run is damaged ({error!r}).") from None
    return Recording(scene, iterates, result)


def _result(scene: Scene, data: dict[str, Any], version: int) -> Result:
    # The clearance is measured again: earlier releases left out pairs with a held thing.
    data = with_remedies_read(data) | {"clearance": None}
    if "words" in data:
        words = TypeAdapter(Words).validate_python(data.pop("words"))
    else:
        words = _words_before_version_3(data.pop("headline"), data.pop("message"))
        words = replace(words, details=str(data.pop("details", "")))
    result = Result(words=words, **data)
    data["message"] = result.message
    if result.status != "undecided":
        try:
            # Version 1 looked at a motion only every 2 mm, which a finer look may fault.
            recheck_answer(scene, data if result.collision else data | {"trajectory": None})
        except InputError as error:
            if version > 2 or not held_by_earlier_rules(scene, data):
                raise
            preview = result.joints and scene.robot.fitted(result.joints)[0]
            return Result("undecided", no_longer_accepted(str(error)), preview=preview)
    lists: dict[str, Any] = {
        key: tuple(map(clean_posture, data[key]))
        for key in ("postures", "motion", "trajectory")
        if data[key] is not None
    }
    joints = result.joints and clean_posture(result.joints)
    return replace(
        result,
        joints=joints,
        preview=result.preview and clean_posture(result.preview),
        clearance=clearance_of(scene, joints) if joints else None,
        proof=verify(scene, result.certificate)
        if result.certificate and not result.complete
        else None,
        notices=tuple(map(str, result.notices)),
        blamed=tuple((str(first), str(second)) for first, second in result.blamed),
        motion_break=MotionBreak(**data["motion_break"]) if data.get("motion_break") else None,
        **lists,
    )


def _words_before_version_3(headline: str, message: str) -> Words:
    """Take apart the finished sentence that those versions stored."""
    cause, *notes = message.removeprefix(headline).removesuffix(".").split("; note that ")
    return Words(headline, cause[2:], notes=tuple(notes))


def _iterate(scene: Scene, data: dict[str, Any]) -> Iterate:
    def array(values: Any) -> Any:
        return np.array(values, float)

    blocks = tuple(
        BlockState(**item | {key: array(item[key]) for key in ("matrix", "eigenvalues")})
        for item in data["blocks"]
    )
    for block in blocks:
        scene.robot.require_link(block.link)
    decoded: dict[str, Any] = {
        "blocks": blocks,
        "link_poses": {k: array(data["link_poses"][k]).reshape(4, 4) for k in scene.robot.links},
        "joints": clean_posture(data["joints"]),
        "delta": None if data["delta"] is None else array(data["delta"]),
        "spheres": tuple(
            (HeldSphere if "held" in item else Sphere)(**item) for item in data["spheres"]
        )
        if "spheres" in data
        else spheres_of(scene),
        "regions": tuple(
            Polyhedron(array(item["normals"]), array(item["offsets"])) for item in data["regions"]
        ),
    }
    for sphere in decoded["spheres"]:
        scene.robot.require_link(sphere.link)
    return Iterate(**data | decoded)
