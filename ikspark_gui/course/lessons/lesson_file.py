"""Reading lesson files and timed plans, which are YAML. docs/teaching.md describes the keys."""

import json
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import count
from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import TypeAdapter, ValidationError

from ikspark.bundled import ASSETS
from ikspark.errors import InputError, Place
from ikspark.formats.scenes.scene_file import examples, first_fault, scene_from_data
from ikspark.formats.text.files import read_text
from ikspark.formats.text.json_files import parse_json
from ikspark.formats.text.yaml_files import parse_yaml, yaml_line_of
from ikspark.model.items import Item
from ikspark.model.phrases import letters
from ikspark.model.scene import Scene
from ikspark_gui.course.lessons.glossary import bundled_glossary
from ikspark_gui.course.lessons.marking import scene_of_trial
from ikspark_gui.course.lessons.markup import blocks_of, formula_in
from ikspark_gui.course.lessons.steps import Assignment, Lesson, PanelName, Problem, Slides, Step
from ikspark_gui.widgets.typesetting import typeset

FORMAT, VERSION = "ikspark-lesson", 3
_PLAN_FORMAT, _PLAN_VERSION = "ikspark-plan", 1
_File = TypeVar("_File")


@dataclass(frozen=True)
class _LessonFile(Item):
    format: Literal["ikspark-lesson"]
    version: Literal[1, 2, 3]  # later versions only add keys
    title: str
    steps: tuple[Step, ...]
    scene: dict[str, Any] = field(default_factory=dict)
    introduction: str = ""
    panels: tuple[PanelName, ...] = ("largest",)
    recap: tuple[str, ...] = ()
    problems: tuple[Problem, ...] = ()
    glossary: dict[str, str] = field(default_factory=dict)
    slides: Slides = "sentences"
    variants: str = ""

    def __post_init__(self) -> None:
        if not self.steps:
            raise InputError("a lesson needs at least one step.")


@dataclass(frozen=True)
class _PlannedStep(Item):
    lesson: int | str
    step: int
    minutes: float

    def __post_init__(self) -> None:
        self._check_positive("minutes")


@dataclass(frozen=True)
class _PlanFile(Item):
    format: Literal["ikspark-plan"]
    version: Literal[1]
    title: str
    steps: tuple[_PlannedStep, ...]
    introduction: str = ""
    recap: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.steps:
            raise InputError("a plan needs at least one step.")


@dataclass(frozen=True)
class _Source:
    """A file's text, for pointing at the line of a mistake."""

    path: Path
    text: str

    def refuse(self, place: Place, cause: str) -> InputError:
        return InputError(f"{self.path}, line {yaml_line_of(self.text, place)}: {cause}")

    def validated(self, data: dict[str, Any], model: type[_File], newest: int) -> _File:
        if isinstance(data.get("version"), int) and data["version"] > newest:
            raise self.refuse(
                ["version"], "it has a newer format version. Update IKSPARK to open it."
            )
        try:
            as_json = json.dumps(data, default=str, skipkeys=True)
            return _adapter(model).validate_json(as_json, strict=True)  # type: ignore[arg-type]
        except ValidationError as error:
            raise self.refuse(*first_fault(error, model)) from None


@cache
def _adapter(model: type) -> TypeAdapter[Any]:
    return TypeAdapter(model)


def bundled_lessons() -> list[Path]:
    """Return the files of the course, in order."""
    return sorted((ASSETS / "lessons").glob("*.yaml"), key=lambda p: int(p.name.partition("-")[0]))


def bundled_plans() -> dict[str, Path]:
    """Return the timed plans' files, by the name that `--lesson` takes."""
    return {path.stem: path for path in sorted((ASSETS / "plans").glob("*.yaml"))}


def lesson_title(path: Path) -> str:
    """Return the title of a bundled lesson or plan, without the cost of loading it."""
    lines = path.read_text(encoding="utf-8").splitlines()
    return next(
        line.removeprefix("title: ").strip('"') for line in lines if line.startswith("title: ")
    )


def find_lesson(name: str) -> Path:
    """Return the file for a lesson's number, a bundled plan's name, or a path.

    Raises InputError for a number that no lesson has.
    """
    lessons = bundled_lessons()
    if not name.lstrip("-").isdecimal():
        return Path(name) if os.path.isfile(name) else bundled_plans().get(name, Path(name))
    if not 1 <= int(name) <= len(lessons):
        raise InputError(f"There is no lesson {name}; they run from 1 to {len(lessons)}.")
    return lessons[int(name) - 1]


def load_lesson(path: Path) -> Lesson:
    """Read a lesson or a timed plan. Raises InputError, with the line, for a mistake in it.

    Nothing in the file is run or fetched: it is plain data, and its robot cannot be a xacro.
    """
    text = read_text(path)
    data = next(iter(parse_yaml(text, path)), None)
    if isinstance(data, dict) and data.get("format") == _PLAN_FORMAT:
        return _plan(_Source(path, text), data)
    return _lesson(_Source(path, text), data)


def lesson_from_text(text: str, path: Path) -> Lesson:
    """Read a lesson from `text`, as if that were the content of the file at `path`."""
    return _lesson(_Source(path, text), next(iter(parse_yaml(text, path)), None))


def _lesson(source: _Source, data: Any) -> Lesson:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise source.refuse(["format"], f"a lesson begins with 'format: {FORMAT}'.")
    file, bundled = source.validated(data, _LessonFile, VERSION), bundled_lessons()
    number = str(bundled.index(source.path) + 1) if source.path in bundled else ""
    if not number:  # typesetting is slow, and the tests have checked the course's own formulas
        _check_formulas(source, file)
    exercise_labels = (number + letters(index) for index in count())
    scenes, assignments = [], {}
    for index, step in enumerate(file.steps):
        read = partial(_scene, source.path, file.scene if step.inherit else {})
        locate = partial(_line_in_scene, source.text, index, step)
        scenes.append(scene := read(step.scene, locate))
        _check_against_scene(source, index, step, scene)
        if step.exercise:
            changes = step.exercise.solution
            solution = read(step.scene | changes, locate) if changes else None
            assignments[index] = Assignment(
                file.title, next(exercise_labels), step.exercise, scene, solution, file.variants
            )
    minutes = tuple(step.minutes for step in file.steps)
    return Lesson(
        file.title,
        tuple(replace(s, panels=file.panels) if s.panels is None else s for s in file.steps),
        tuple(scenes),
        tuple(f"{number}.{index + 1}".lstrip(".") for index in range(len(scenes))),
        source.path,
        bundled_glossary() | file.glossary,
        file.introduction,
        file.recap,
        assignments,
        {next(exercise_labels): problem for problem in file.problems},
        minutes if any(minutes) else (),
        file.slides,
    )


def _plan(source: _Source, data: dict[str, Any]) -> Lesson:
    file = source.validated(data, _PlanFile, _PLAN_VERSION)

    @cache
    def lesson_named(name: int | str) -> Lesson:
        path = find_lesson(str(name)) if isinstance(name, int) else source.path.parent / name
        return lesson_from_text(read_text(path), path)

    steps, scenes, labels, assignments = [], [], [], {}
    glossary: dict[str, str] = {}
    for position, planned in enumerate(file.steps):
        try:
            lesson, index = lesson_named(planned.lesson), planned.step - 1
            if not 0 <= index < len(lesson.steps):
                raise InputError(f"that lesson's steps run from 1 to {len(lesson.steps)}.")
        except InputError as error:
            raise source.refuse(["steps", position], str(error)) from None
        steps.append(replace(lesson.steps[index], deeper=False, pin=False))
        scenes.append(lesson.scenes[index])
        labels.append(lesson.labels[index])
        glossary |= lesson.glossary
        if index in lesson.assignments:
            assignments[position] = lesson.assignments[index]
    return Lesson(
        file.title,
        tuple(steps),
        tuple(scenes),
        tuple(labels),
        source.path,
        glossary,
        file.introduction,
        file.recap,
        assignments,
        minutes=tuple(planned.minutes for planned in file.steps),
    )


def _long_texts(file: _LessonFile) -> Iterator[tuple[Place, str]]:
    """Yield every text that may hold a displayed formula, with its place in the file."""
    yield ["introduction"], file.introduction
    for index, step in enumerate(file.steps):
        yield ["steps", index, "explanation"], step.explanation
        if step.exercise:
            yield ["steps", index, "exercise", "worked"], step.exercise.worked
    for index, problem in enumerate(file.problems):
        yield ["problems", index, "text"], problem.text
        yield ["problems", index, "worked"], problem.worked


def _check_formulas(source: _Source, file: _LessonFile) -> None:
    formulas: list[tuple[Place, str]] = [
        (["steps", index, "formula"], step.formula)
        for index, step in enumerate(file.steps)
        if step.formula
    ]
    for index, step in enumerate(file.steps):
        cells = (formula_in(cell) for row in step.table for cell in row)
        formulas += [(["steps", index, "table"], latex) for latex in cells if latex]
    for place, text in _long_texts(file):
        formulas += [(place, block.text) for block in blocks_of(text) if block.kind == "formula"]
    for place, latex in formulas:
        try:
            typeset(latex)
        except InputError as error:
            raise source.refuse(place, str(error)) from None


def _check_against_scene(source: _Source, index: int, step: Step, scene: Scene) -> None:
    """Check that the links, joints and obstacles that a step names exist."""
    key = "select"
    try:
        if step.select:
            scene.robot.require_link(step.select)
        key = "task"
        if step.task and step.task.action == "inspect":
            scene.robot.require_link(step.task.link)
        if step.task and step.task.action.startswith("drag"):
            thing = step.task.action.removeprefix("drag ")
            if not getattr(scene, f"{thing}s"):
                raise InputError(f"the scene has no {thing} to drag.")
        key = "exercise"
        for trial in step.exercise.also if step.exercise else ():
            scene_of_trial(trial, scene)
    except InputError as error:
        raise source.refuse(["steps", index, key], str(error)) from None


def _line_in_scene(text: str, index: int, step: Step, place: Place) -> int:
    """Return the line of a key of a step's scene, in the step or at the top of the lesson."""
    is_own = not step.inherit or (place and place[0] in step.scene)
    owner: Place = ["steps", index] if is_own else []
    return yaml_line_of(text, [*owner, "scene", *place])


def _scene(
    path: Path, base: dict[str, Any], changes: dict[str, Any], locate: Callable[[Place], int]
) -> Scene:
    """Return a step's scene. Later layers replace keys of earlier ones, but options add up."""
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
    # A lesson stakes its text on a run, so its scenes keep the defaults that they first had.
    data.setdefault("collision", "spheres")
    data["version"] = 1
    return scene_from_data(data, path, locate)
