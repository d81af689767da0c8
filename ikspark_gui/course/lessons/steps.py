"""What a lesson is made of. The fields are the keys of its file; docs/teaching.md explains them."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from ikspark.errors import InputError
from ikspark.model.items import Item
from ikspark.model.scene import Scene
from ikspark.model.transforms import Vec3
from ikspark_gui.course.lessons.facts import Facts

PanelName = Literal[
    # The window's own panels
    "largest", "spectrum", "delta", "cost", "discs", "inspector", "problem", "proof", "compare",
    "reach", "properties", "postures",
    # The course's pictures
    "arm", "landscape", "elbows", "mixture", "products", "matrix", "push", "entries", "workspace",
    "gap", "direction", "bars", "share", "assignment", "limit", "nested", "fence", "method",
    "graph", "lifts", "sets", "problem 2b", "problem 6", "algorithm 1", "algorithm 2",
    "continuity", "table", "experiment",
]  # fmt: skip
Layer = Literal["ghost", "onion_skins", "relaxed_robot", "regions", "spheres"]
Slides = Literal["sentences", "steps"]  # how much of a step a presentation shows at a time
Freedom = Literal["position", "targets", "placement", "obstacles", "regions"]
ExperimentName = Literal[
    "baxter", "out of reach", "griffis", "dietmaier", "hand", "clutter", "workcell"
]


@dataclass(frozen=True)
class Task(Item):
    """Something to try. It is done once the action is taken and the run on screen meets `until`."""

    text: str
    action: Literal[
        "drag target",
        "drag obstacle",
        "solve",
        "step",
        "rewind",
        "inspect",
        "flip",
        "touch",
        "slide",
    ]
    to: Vec3 | None = None  # where "Show me" drags the first target or obstacle
    link: str = ""  # the link that "Show me" inspects
    until: Facts = Facts()
    seconds: float = 0  # that "Show me" takes over a drag; with 0 it jumps

    def __post_init__(self) -> None:
        if not 0 <= self.seconds <= 60:
            raise InputError("'seconds' must lie between 0 and 60.")
        if self.action.startswith("drag") and self.to is None:
            raise InputError("a task that drags needs 'to', the place that Show me goes to.")
        if self.to is not None:
            self._check_vector("to")


@dataclass(frozen=True)
class Question(Item):
    """A prediction, made before the solve is shown. `wrong` says why each other choice is wrong."""

    ask: str
    choices: tuple[str, ...]
    answer: str
    reveal: str
    wrong: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.answer not in self.choices:
            raise InputError(f"the answer '{self.answer}' is not one of the choices.")
        if strays := self.wrong.keys() - (set(self.choices) - {self.answer}):
            raise InputError(f"'{min(strays)}' under 'wrong' is not one of the wrong choices.")


@dataclass(frozen=True)
class Trial(Item):
    """A further solve of a learner's scene, under changed conditions, that must meet `until`.

    Trials are how an exercise tells the intended answer from a trick. `otherwise` is what the
    learner is told if this one fails.
    """

    until: Facts
    otherwise: str
    solver: dict[str, Any] = field(default_factory=dict)
    limits: dict[str, tuple[float, float]] = field(default_factory=dict)
    collision: Literal["shapes", "spheres"] | None = None
    without: tuple[int, ...] = ()  # the numbers of obstacles to leave out


@dataclass(frozen=True)
class Exercise(Item):
    """Work in the window. With only the `free` things changed, a fresh solve must meet `until`."""

    text: str
    free: tuple[Freedom, ...]
    until: Facts
    solution: dict[str, Any] = field(default_factory=dict)
    most_obstacles: int = 100
    most_regions: int = 100
    hint: str = ""
    also: tuple[Trial, ...] = ()
    worked: str = ""


@dataclass(frozen=True)
class Problem(Item):
    """An exercise for pencil and paper, or for a notebook, with its worked solution."""

    title: str
    text: str
    worked: str
    kind: Literal["pencil", "notebook"] = "pencil"


@dataclass(frozen=True)
class Step(Item):
    """One screen of a lesson. `show` is what the run does on arrival, or after the question."""

    text: str
    title: str = ""
    formula: str = ""
    explanation: str = ""
    caption: str = ""  # of its picture in the lecture notes
    notes: str = ""  # for the speaker
    scene: dict[str, Any] = field(default_factory=dict)
    inherit: bool = True  # whether `scene` changes the lesson's scene, or stands alone
    panels: tuple[PanelName, ...] | None = None
    view: bool = True  # whether the 3D view is shown beside the panels
    hide: tuple[Layer, ...] = ()
    select: str = ""  # a link
    show: Literal["end", "first", "play", "nothing"] = "end"
    pin: bool = False
    question: Question | None = None
    task: Task | None = None
    claims: Facts = Facts()
    exercise: Exercise | None = None
    deeper: bool = False  # off the core path
    ours: bool = False  # a departure from the paper
    minutes: float = 0  # that the speaker's timer allows it
    table: tuple[tuple[str, ...], ...] = ()  # for the panel "table"; the first row is the header
    experiment: ExperimentName | None = None  # for the panel "experiment"

    def __post_init__(self) -> None:
        if not 0 <= self.minutes < 1000:
            raise InputError("'minutes' must lie between 0 and 1000.")
        if "experiment" in (self.panels or ()) and not self.experiment:
            raise InputError("the panel 'experiment' needs the key 'experiment'.")


@dataclass(frozen=True)
class Assignment:
    """An exercise with its scenes: the one that the learner is given, and one that passes.

    `lesson` is its lesson's title. `variants` is the seed of a homework's variants, or empty.
    """

    lesson: str
    label: str
    exercise: Exercise
    given: Scene
    solution: Scene | None
    variants: str = ""


@dataclass(frozen=True)
class Lesson:
    """A loaded lesson, or a timed plan that gathers steps from several.

    `scenes`, `labels` (such as "5.2") and a plan's `minutes` have one entry for each step.
    `assignments` is keyed by the step's index, and `problems` by a label such as "5A".
    """

    title: str
    steps: tuple[Step, ...]
    scenes: tuple[Scene, ...]
    labels: tuple[str, ...]
    path: Path
    glossary: dict[str, str]
    introduction: str = ""
    recap: tuple[str, ...] = ()
    assignments: dict[int, Assignment] = field(default_factory=dict)
    problems: dict[str, Problem] = field(default_factory=dict)
    minutes: tuple[float, ...] = ()
    slides: Slides = "sentences"
