"""Lesson files: YAML with a scene and steps. docs/teaching.md describes the keys."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from pydantic import TypeAdapter, ValidationError

from ikspark.bundled import ASSETS
from ikspark.errors import InputError
from ikspark.model.items import Item
from ikspark.model.scene import Scene
from ikspark.model.transforms import Vec3
from ikspark.workbench.files import (
    Place,
    examples,
    first_fault,
    parse_json,
    parse_yaml,
    read_text,
    scene_from_data,
    yaml_line_of,
)
from ikspark_gui.lessons.facts import Facts
from ikspark_gui.lessons.glossary import bundled_glossary
from ikspark_gui.widgets.typesetting import typeset

FORMAT, VERSION = "ikspark-lesson", 1
PanelName = Literal[
    "largest",
    "spectrum",
    "delta",
    "cost",
    "discs",
    "inspector",
    "problem",
    "proof",
    "compare",
    "reach",
    "landscape",
    "elbows",
    "mixture",
    "matrix",
    "push",
    "workspace",
    "nested",
    "direction",
    "share",
]


@dataclass(frozen=True)
class Task(Item):
    """It is done once the learner has taken the action and what is on screen meets `until`."""

    text: str
    action: Literal[
        "drag target", "drag obstacle", "solve", "step", "rewind", "inspect", "flip", "touch"
    ]
    to: Vec3 | None = None  # where "Show me" drags the first target or obstacle
    link: str = ""  # the link that "Show me" inspects
    until: Facts = Facts()

    def __post_init__(self) -> None:
        if self.action.startswith("drag") and self.to is None:
            raise InputError("a task that drags needs 'to', the place that Show me goes to.")
        if self.to is not None:
            self._check_vector("to")


@dataclass(frozen=True)
class Question(Item):
    ask: str
    choices: tuple[str, ...]
    answer: str
    reveal: str
    wrong: dict[str, str] = field(default_factory=dict)  # why each other choice is wrong

    def __post_init__(self) -> None:
        if self.answer not in self.choices:
            raise InputError(f"the answer '{self.answer}' is not one of the choices.")
        for choice in self.wrong.keys() - (set(self.choices) - {self.answer}):
            raise InputError(f"'{choice}' under 'wrong' is not one of the wrong choices.")


@dataclass(frozen=True)
class Exercise(Item):
    """It is passed if, with only the `free` keys of the scene changed, a solve meets `until`."""

    text: str
    free: tuple[Literal["targets", "obstacles"], ...]
    until: Facts
    solution: dict[str, Any]
    most_obstacles: int = 100
    hint: str = ""


@dataclass(frozen=True)
class Step(Item):
    """`show` is what the run does on arrival, or once the question has been answered."""

    text: str
    formula: str = ""
    scene: dict[str, Any] = field(default_factory=dict)
    panels: tuple[PanelName, ...] | None = None
    show: Literal["end", "first", "play", "nothing"] = "end"
    pin: bool = False
    question: Question | None = None
    task: Task | None = None
    claims: Facts = Facts()
    exercise: Exercise | None = None
    deeper: bool = False  # off the core path
    ours: bool = False  # a departure from the paper


@dataclass(frozen=True)
class _LessonFile(Item):
    format: Literal["ikspark-lesson"]
    version: Literal[1]
    title: str
    scene: dict[str, Any]
    steps: tuple[Step, ...]
    panels: tuple[PanelName, ...] = ("largest",)
    recap: tuple[str, ...] = ()
    glossary: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not self.steps:
            raise InputError("a lesson needs at least one step.")


@dataclass(frozen=True)
class Lesson:
    """`scenes[k]` is the lesson's scene with step k's changes."""

    title: str
    panels: tuple[PanelName, ...]
    steps: tuple[Step, ...]
    scenes: tuple[Scene, ...]
    path: Path
    recap: tuple[str, ...]
    glossary: dict[str, str]
    solutions: dict[int, Scene]  # of the exercises, by step


def bundled_lessons() -> list[Path]:
    return sorted((ASSETS / "lessons").glob("*.yaml"), key=lambda p: int(p.name.partition("-")[0]))


def lesson_title(path: Path) -> str:
    """Of a bundled lesson, without the cost of loading it."""
    lines = path.read_text(encoding="utf-8").splitlines()
    return next(
        line.removeprefix("title: ").strip('"') for line in lines if line.startswith("title: ")
    )


def find_lesson(number_or_path: str) -> Path:
    lessons = bundled_lessons()
    if not number_or_path.lstrip("-").isdecimal():
        return Path(number_or_path)
    if not 1 <= int(number_or_path) <= len(lessons):
        raise InputError(f"There is no lesson {number_or_path}; they run from 1 to {len(lessons)}.")
    return lessons[int(number_or_path) - 1]


def load_lesson(path: Path) -> Lesson:
    """Nothing in the file is run or fetched: it is plain data, and its robot cannot be a xacro."""
    text = read_text(path)
    data = next(iter(parse_yaml(text, path)), None)

    def refuse(place: Place, cause: str) -> InputError:
        return InputError(f"{path}, line {yaml_line_of(text, place)}: {cause}")

    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise refuse(["format"], f"a lesson begins with 'format: {FORMAT}'.")
    if isinstance(data.get("version"), int) and data["version"] > VERSION:
        raise refuse(["version"], "it has a newer format version. Update IKSPARK to open it.")
    try:
        as_json = json.dumps(data, default=str, skipkeys=True)
        file = TypeAdapter(_LessonFile).validate_json(as_json, strict=True)
    except ValidationError as error:
        raise refuse(*first_fault(error, _LessonFile)) from None
    scenes, solutions = [], {}
    for index, step in enumerate(file.steps):

        def locate(place: Place, index: int = index, step: Step = step) -> int:
            own: Place = ["steps", index] if place and place[0] in step.scene else []
            return yaml_line_of(text, [*own, "scene", *place])

        scenes.append(scene := _scene(path, file.scene, step.scene, locate))
        if step.exercise:
            solutions[index] = _scene(path, file.scene, step.scene | step.exercise.solution, locate)
        try:
            key = "formula"
            if step.formula:
                typeset(step.formula)
            key = "task"
            _check_task(step.task, scene)
        except InputError as error:
            raise refuse(["steps", index, key], str(error)) from None
    glossary = bundled_glossary() | file.glossary
    return Lesson(
        file.title, file.panels, file.steps, tuple(scenes), path, file.recap, glossary, solutions
    )


def _check_task(task: Task | None, scene: Scene) -> None:
    if task is not None and task.action == "inspect":
        scene.robot.require_link(task.link)
    if task is not None and task.action.startswith("drag"):
        if not getattr(scene, f"{task.action.split()[1]}s"):
            raise InputError(f"the scene has no {task.action.split()[1]} to drag.")


def _scene(
    path: Path, base: dict[str, Any], changes: dict[str, Any], locate: Callable[[Place], int]
) -> Scene:
    """Later layers replace earlier ones key by key, but solver options add up."""
    layers = [changes] if "example" in changes else [base, changes]
    if (name := layers[0].get("example")) is not None:
        if not isinstance(name, str) or name not in examples():
            raise InputError(f"{path}, line {locate(['example'])}: there is no example '{name}'.")
        layers.insert(0, parse_json(read_text(examples()[name]), name))
    data: dict[str, Any] = {}
    for layer in layers:
        solver, added = data.get("solver"), layer.get("solver")
        data |= layer
        if isinstance(solver, dict) and isinstance(added, dict):
            data["solver"] = solver | added
    data.pop("example", None)
    # A lesson stakes its text on a run, and lessons of version 1 were written for spheres.
    data.setdefault("collision", "spheres")
    return scene_from_data(data, path, locate)
