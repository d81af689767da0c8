"""Scene files. pydantic checks their shape against the model's own dataclasses."""

import json
import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any, Literal, get_args, get_type_hints
from urllib.parse import unquote

from pydantic import TypeAdapter, ValidationError

from ikspark import limits
from ikspark.bundled import ASSETS
from ikspark.errors import InputError, Place, errors_at, suggestion
from ikspark.formats.robots.loading import (
    RobotNotFound,
    bundled_robots,
    load_robot,
    named_robot,
    written_name,
)
from ikspark.formats.robots.moveit_package import AmbiguousPackage
from ikspark.formats.robots.xacro_files import XacroFailed, XacroNeedsConsent
from ikspark.formats.scenes.obstacle_entries import (
    AttachedEntry,
    ObstacleEntry,
    ToolEntry,
    entry_of,
)
from ikspark.formats.scenes.overwriting import files_of, refuse_inputs
from ikspark.formats.scenes.scene_versions import limits_for_old_locks, upgraded
from ikspark.formats.scenes.unpacking import (
    copy_out_of_cache,
    is_pack,
    lasting_path,
    require_inside_pack,
    unpack,
)
from ikspark.formats.text.files import PathLike, read_text, within_limit, write_atomically
from ikspark.formats.text.json_files import line_of, parse_json, plain, readable_json
from ikspark.formats.text.private_paths import without_folders
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.model.items import Frame, Target
from ikspark.model.obstacles import Attached, Mesh, Obstacle
from ikspark.model.robot import LinkShape, Robot
from ikspark.model.scene import Scene, SceneContent

FORMAT, VERSION = "ikspark-scene", 2
RobotLoader = Callable[..., Robot]
_PLAINER = {"tuple": "list", "array": "list", "Tuple": "The list", "Input": "it", "a valid ": "a "}


@dataclass(frozen=True, kw_only=True)
class SceneFile(SceneContent):
    """An IKSPARK scene. Metres and radians; quaternions are x y z w."""

    format: Literal["ikspark-scene"] = "ikspark-scene"
    version: Literal[1, 2] = 2
    robot: str
    xacro_args: dict[str, str] = field(default_factory=dict)
    mesh_folders: tuple[str, ...] = ()
    srdf: str = ""
    urdf: str = ""
    link_shapes: dict[str, LinkShape] = field(default_factory=dict)
    soft_limits: bool = True
    limits: dict[str, tuple[float, float]] = field(default_factory=dict)
    targets: tuple[Target, ...]
    obstacles: tuple[ObstacleEntry, ...] = ()
    tools: tuple[ToolEntry, ...] = ()
    attached: tuple[AttachedEntry, ...] = ()


@cache
def _adapter() -> TypeAdapter[SceneFile]:
    return TypeAdapter(SceneFile)


def scene_schema() -> dict[str, Any]:
    """Return the JSON Schema of a scene file."""
    schema = _adapter().json_schema()
    schema["properties"]["$schema"] = {"type": "string"}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def examples() -> dict[str, Path]:
    """Return the bundled examples' files, by name."""
    return {path.stem: path for path in sorted((ASSETS / "examples").glob("*.json"))}


def example_titles() -> dict[str, str]:
    """Return each example's one-line description, without the cost of loading its robot."""
    return {name: json.loads(path.read_bytes())["description"] for name, path in examples().items()}


def load_scene(path_or_name: PathLike, *, allow_xacro: bool = False) -> Scene:
    """Read a scene, with its robot and its meshes.

    Args:
        path_or_name: A scene's JSON file, a packed scene's zip, or the name of a bundled example.
        allow_xacro: Whether the scene's robot may be a xacro file. Expanding one evaluates the
            expressions in it, so allow it only for a file that you trust.

    Returns:
        The scene. Its `notices`, and its robot's, say what was unusual in the files.

    Raises:
        InputError: A file is missing or malformed, or a xacro was not allowed. The message names
            the file, the line and the cause.
    """
    return read_scene(path_or_name, allow_xacro=allow_xacro)


def read_scene(
    path_or_name: PathLike, *, allow_xacro: bool, robot_loader: RobotLoader = load_robot
) -> Scene:
    """Read a scene as `load_scene` does. `robot_loader` may cache or redirect robots."""
    path = Path(path_or_name)
    if not os.path.isfile(path):
        path = examples().get(os.fspath(path_or_name), path)
    if not os.path.lexists(path) and os.fspath(path_or_name) == path.stem:
        raise InputError(
            f"{path}: there is no such file or example. {suggestion(path.stem, examples())}"
        )
    if is_pack(path):
        return _read_pack(path, robot_loader)
    text = read_text(path, notices := list[str]())
    if text.lstrip().startswith("<"):
        raise InputError(f"{path}: this is XML, not a scene; a scene names it as its 'robot'.")

    def locate(place: Place) -> int:
        return line_of(text, place)

    scene = scene_from_data(parse_json(text, path), path, locate, allow_xacro, robot_loader)
    return replace(scene, notices=(*notices, *scene.notices)) if notices else scene


def _read_pack(path: Path, robot_loader: RobotLoader) -> Scene:
    """Read a packed scene. It may run no xacro, and use no file of the user's."""
    file = unpack(path)
    try:
        if is_pack(file):
            raise InputError("its scene is another zip.")
        scene = read_scene(file, allow_xacro=False, robot_loader=robot_loader)
        for part in files_of(scene) if scene.robot.source.is_file else ():
            require_inside_pack(part, file)
    except XacroNeedsConsent:
        raise InputError(f"{path}: it holds a xacro, and a pack's is never expanded.") from None
    except InputError as error:
        raise InputError(f"{path}: {without_folders(str(error))}") from None
    return scene


def scene_from_data(
    data: Any,
    path: Path,
    locate: Callable[[Place], int],
    allow_xacro: bool = False,
    robot_loader: RobotLoader = load_robot,
) -> Scene:
    """Build a scene from the parsed file `path`. `locate` finds a place's line in that file."""

    def at(place: Place, cause: str) -> str:
        return f"{path}, line {locate(place)}: {cause}"

    if not isinstance(data, dict):
        raise InputError(at((), "a scene is an object with 'robot' and 'targets'."))
    if data.get("format", FORMAT) != FORMAT:
        raise InputError(at(["format"], f"its format is {data['format']!r}, not '{FORMAT}'."))
    if isinstance(version := data.get("version"), int | float) and version > VERSION:
        cause = (
            f"it has the newer format version {version}, and this IKSPARK reads up to {VERSION}."
        )
        raise InputError(at(["version"], f"{cause} Update IKSPARK to open it."))
    data = upgraded({key: value for key, value in data.items() if key != "$schema"})
    if isinstance(arguments := data.get("xacro_args"), dict):  # as xacro takes 7 and true
        as_text = {k: json.dumps(v) for k, v in arguments.items() if isinstance(v, int | float)}
        data["xacro_args"] = arguments | as_text
    try:
        file = _adapter().validate_json(json.dumps(data, default=str), strict=True)
    except ValidationError as error:
        raise InputError(at(*first_fault(error, SceneFile))) from None
    try:
        robot = robot_loader(
            named_robot(file.robot, path.parent) or _beside(path, file.robot),
            xacro_args=file.xacro_args,
            mesh_folders=[_beside(path, folder) for folder in file.mesh_folders],
            allow_xacro=allow_xacro,
            srdf=file.srdf and _beside(path, file.srdf),
            urdf=file.urdf and _beside(path, file.urdf),
        )
    except (XacroNeedsConsent, XacroFailed, AmbiguousPackage):
        raise
    except InputError as error:
        kind = RobotNotFound if isinstance(error, RobotNotFound) else InputError
        raise kind(at(["robot"], f"robot: {error}")) from None
    try:
        return _scene(file, robot, path)
    except InputError as error:
        raise InputError(at(error.place, str(error))) from None


def _scene(file: SceneFile, robot: Robot, path: Path) -> Scene:
    def solid(entry: ObstacleEntry, *place: str | int) -> Obstacle:
        with errors_at(*place):
            found = entry.solid(partial(_beside, path))
            if isinstance(found, Mesh):
                obstacle_solid(found)  # a mesh that cannot be read must not pass for empty space
            return found

    with errors_at("link_shapes"):
        robot = robot.with_link_shapes(file.link_shapes).with_soft_limits(file.soft_limits)
    widened = limits_for_old_locks(robot, file.locked) if file.version == 1 else {}
    with errors_at("limits"):
        robot = robot.with_limits(widened | file.limits)
    obstacles = [solid(entry, "obstacles", k) for k, entry in enumerate(file.obstacles)]
    attached = [Attached(e.link, solid(e, "attached", k)) for k, e in enumerate(file.attached)]
    for index, tool in enumerate(file.tools):
        with errors_at("tools", index):
            robot.require_link(tool.link)
        attached.append(Attached(tool.link, solid(tool, "tools", index), tool.tcp))
    content = {item.name: getattr(file, item.name) for item in fields(SceneContent)}
    content["postures"] = file.postures or robot.states
    scene = Scene(
        robot, file.targets, obstacles=tuple(obstacles), attached=tuple(attached), **content
    )
    for index, pair in enumerate(scene.allowed_contacts):
        with errors_at("allowed_contacts", index):
            for name in pair:
                scene.require_name(name)
    return scene


def _beside(path: Path, relative: str) -> str:
    if "\0" in relative:
        raise InputError("a path cannot hold a null character.")
    if relative.startswith("file://"):
        relative = unquote(re.sub(r"^file://(localhost)?(/(?=[A-Za-z]:))?", "", relative))
    folder = os.path.dirname(os.path.abspath(path))
    exact = os.path.join(folder, relative)
    require_inside_pack(os.path.join(folder, relative.replace("\\", "/")), path)
    found = exact if os.path.exists(exact) else os.path.join(folder, relative.replace("\\", "/"))
    # Collapsing ".." by the letter goes wrong when the scene's folder is a symbolic link.
    tidy = os.path.normpath(found)
    return tidy if os.path.realpath(tidy) == os.path.realpath(found) else os.path.realpath(found)


def first_fault(error: ValidationError, model: type) -> tuple[Place, str]:
    """Return the place and cause to report. A misspelt key goes before the one it leaves out."""
    fault = min(error.errors(), key=lambda item: item["type"] != "unexpected_keyword_argument")
    # Inside a union, pydantic adds the name of the alternative that it tried.
    place = [key for key in fault["loc"] if key != "float" and not str(key).startswith("tuple[")]

    def said(cause: str, of: Place = place) -> tuple[Place, str]:
        return place, str(InputError(cause, *of))

    if fault["type"] == "unexpected_keyword_argument":
        hint = _hint_for_key(str(place[-1]), _keys_at(model, place[:-1]))
        return said(f"unknown key '{place[-1]}'. {hint}", place[:-1])
    if fault["type"] == "missing":
        is_number = isinstance(place[-1], int)
        lack = "it has too few numbers." if is_number else f"'{place[-1]}' is missing."
        return said(lack, place[:-1])
    if fault["type"] == "value_error":
        return said(str(fault["ctx"]["error"]))
    cause = fault["msg"].replace(" after validation", "")
    for jargon, word in _PLAINER.items():
        cause = cause.replace(jargon, word)
    given = f", not {str(fault['input'])[:40]!r}"
    if fault["type"] == "too_long":
        wholes = sum(isinstance(value, int) for value in fault["input"])
        given = "; a decimal comma splits a number in two, so write 0.5, not 0,5"
        given = given if wholes > 1 else ""
    return said(f"{cause}{given}.")


def _hint_for_key(key: str, known: list[str]) -> str:
    """Suggest the right key, and say what else must change if it is another convention's."""
    word = key.casefold()
    if "quat_xyzw" in known and "xyzw" not in word:
        if re.search("w_?x_?y_?z|scalar_?first", word):
            return "Write it as 'quat_xyzw', and reorder the numbers: w goes last, not first."
        if re.search("rpy|euler|roll|pitch|yaw|angle|rotvec|matrix", word):
            return "Convert it to a quaternion, and write that as 'quat_xyzw'."
        if re.search("^q$|quat|orient|^rot", word):
            return "Did you mean 'quat_xyzw'? Its order is x, y, z, w, with w last."
    if "size" in known and "half" in word:
        return "Write it as 'size', and double the numbers: 'size' holds full lengths."
    if "radius" in known and "diam" in word:
        return "Write it as 'radius', and halve the number."
    hint = suggestion(key, known)
    if re.search(r"_(mm|cm|in|deg|degrees)$", word):
        return f"{hint} Convert the numbers too: a scene is in metres and radians."
    return hint


def _keys_at(model: Any, place: Place) -> list[str]:
    for key in place:
        if isinstance(key, str):
            hints = [get_type_hints(model)[key]]
            for hint in hints:
                hints += get_args(hint)
            model = next(hint for hint in hints if is_dataclass(hint))
    return [item.name for item in fields(model)]


def _relative(path: str, folder: Path | None) -> str:
    """Return the shortest path from `folder` to `path`, whichever symbolic links led to them."""
    relative = path
    if folder is not None:
        path, start = lasting_path(path, folder), os.path.realpath(folder)
        ways = []
        # A link inside the scene's folder stays a link, so each ancestor is resolved in turn.
        for ancestor in Path(path).parents:
            with suppress(ValueError):  # it is on another drive
                resolved = os.path.realpath(ancestor) / Path(path).relative_to(ancestor)
                ways.append(Path(os.path.relpath(resolved, start)))
        relative = str(min(reversed(ways), key=lambda way: way.parts.count(".."), default=path))
    relative = Path(relative).as_posix()
    is_a_name = relative in bundled_robots() or named_robot(relative, os.curdir)
    return f"./{relative}" if is_a_name else relative


def scene_to_data(scene: Scene, folder: Path | None) -> dict[str, Any]:
    """Return a scene file's content, with paths relative to `folder`, or absolute if None."""

    portable = partial(_relative, folder=folder)
    scene = scene.without_stale_contacts()
    source = scene.robot.source
    data: dict[str, Any] = {"format": FORMAT, "version": VERSION}
    data["robot"] = (
        portable(source.reference) if source.is_file else written_name(source.reference, folder)
    )
    if source.xacro_args:
        data["xacro_args"] = dict(source.xacro_args)
    if source.srdf:
        data["srdf"] = portable(source.srdf)
    if source.urdf:
        data["urdf"] = portable(source.urdf)
    if scene.robot.link_shapes:
        data["link_shapes"] = dict(scene.robot.link_shapes)
    if not scene.robot.uses_soft_limits:
        data["soft_limits"] = False
    if source.mesh_folders:
        data["mesh_folders"] = [portable(path) for path in source.mesh_folders]
    content = SceneContent(**{f.name: getattr(scene, f.name) for f in fields(SceneContent)})
    if changed := scene.robot.changed_limits:
        data["limits"] = {name: ends for name, *ends in changed}
    centres = {(tool.link, tool.tcp) for tool in scene.tools}  # so that editing `tcp` is enough
    data["targets"] = plain(
        [replace(t, offset=Frame()) if (t.link, t.offset) in centres else t for t in scene.targets]
    )
    if scene.obstacles:
        data["obstacles"] = [entry_of(solid, portable) for solid in scene.obstacles]
    for item in scene.attached:
        entry = {"link": item.link} | entry_of(item.solid, portable)
        if item.tcp is None:
            data.setdefault("attached", []).append(entry)
        else:
            data.setdefault("tools", []).append(entry | {"tcp": plain(item.tcp)})
    return data | plain(content)


def save_scene(scene: Scene, path: PathLike) -> None:
    """Write a scene as JSON that `load_scene` reads back.

    The robot and the meshes are named by paths relative to the file, so they can be moved together.
    Those of a packed scene are copied into a folder beside it.

    Args:
        scene: What to write.
        path: The file. One that exists is replaced whole, or else left as it was.

    Raises:
        IksparkError: The file could not be written, is one that the scene needs, or could not be
            opened again.
    """
    refuse_inputs(path, files_of(scene))
    for cause in lost_meshes(scene).values():
        raise InputError(f"{path}: it could not be opened again, so it was not saved: {cause}")
    copy_out_of_cache(files_of(scene), folder := Path(path).absolute().parent)
    write_atomically(path, scene_text(scene_to_data(scene, folder), path))


def lost_meshes(scene: Scene) -> dict[Mesh, str]:
    """Return the obstacles, tools and held things whose files cannot be read now, with why."""
    lost = {}
    for solid in (*scene.obstacles, *(item.solid for item in scene.attached)):
        if isinstance(solid, Mesh) and solid.file:
            try:
                obstacle_solid(solid)
            except InputError as error:
                lost[solid] = str(error)
    return lost


def scene_text(data: dict[str, Any], path: PathLike) -> str:
    """Return the text of a scene file, or raise an InputError if it could not be read back."""
    try:
        _adapter().validate_json(text := readable_json(data) + "\n", strict=True)
    except ValidationError as error:
        cause = first_fault(error, SceneFile)[1]
        raise InputError(f"{path}: it could not be opened again: {cause}") from None
    advice = "Take a large table of poses or an imported mesh out of the scene."
    return within_limit(text, limits.FILE_BYTES, path, advice)
