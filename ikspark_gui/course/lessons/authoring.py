"""Adding a scene to a lesson file as its last step, leaving the rest of the file as it is."""

import json
import textwrap
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from ikspark.errors import InputError
from ikspark.formats.scenes.scene_file import scene_to_data
from ikspark.formats.text.files import read_text, write_atomically
from ikspark.model.scene import Scene
from ikspark_gui.course.lessons.lesson_file import (
    FORMAT,
    VERSION,
    bundled_lessons,
    lesson_from_text,
)


def add_step(path: Path, scene: Scene, keys: dict[str, Any]) -> int:
    """Append a step that shows `scene`, starting the file if there is none.

    `keys` are the step's other keys, such as `text`. Gives the new step's number. Raises
    InputError, and changes nothing, if the file is no lesson or would not open afterwards.
    """
    if path.resolve() in bundled_lessons():
        raise InputError(f"{path}: this lesson comes with IKSPARK. Add the step to a copy of it.")
    step = keys | {"inherit": False, "scene": scene_keys(scene, path)}
    if path.exists():
        text = read_text(path)
        lesson_from_text(text, path)
        text = _extended(text, step)
    else:
        title = path.stem.replace("_", " ").replace("-", " ")
        text = as_yaml({"format": FORMAT, "version": VERSION, "title": title, "steps": [step]})
    count = len(lesson_from_text(text, path).steps)
    write_atomically(path, text)
    return count


def scene_keys(scene: Scene, path: Path) -> dict[str, Any]:
    """Return a scene as the `scene` of a step in the lesson file at `path`."""
    data = scene_to_data(replace(scene, hand_in=None), path.absolute().parent)
    del data["format"], data["version"]
    return dict(
        json.loads(json.dumps(data)), collision=scene.collision
    )  # a lesson's default differs


def as_yaml(data: Any, *, flow: bool | None = None) -> str:
    """Return data as YAML, with its keys in their own order."""
    return yaml.safe_dump(
        data, sort_keys=False, default_flow_style=flow, allow_unicode=True, width=96
    )


def _extended(text: str, step: dict[str, Any]) -> str:
    """Return a lesson's text with a step added, keeping its comments and layout."""
    text = text if text.endswith("\n") else f"{text}\n"
    nodes = {key.value: value for key, value in next(yaml.compose_all(text, yaml.SafeLoader)).value}
    steps, version = nodes["steps"], nodes["version"]
    if steps.flow_style:
        place = steps.value[-1].end_mark.index
        addition = f", {' '.join(as_yaml(step, flow=True).splitlines(keepends=True)).rstrip()}"
    else:
        place = steps.end_mark.index - steps.end_mark.column
        addition = textwrap.indent(as_yaml([step]), " " * steps.start_mark.column)
    edits = (place, place, addition), (version.start_mark.index, version.end_mark.index, VERSION)
    for start, end, new in sorted(edits, reverse=True):
        text = f"{text[:start]}{new}{text[end:]}"
    return text
