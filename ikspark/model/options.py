"""The solver's options. Each is declared once, and its flag, help and widget follow from that."""

import inspect
import textwrap
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, Literal, NamedTuple, TypedDict, get_origin, get_type_hints

from ikspark.errors import InputError
from ikspark.model.items import Item

Method = Literal["auto", "sdp", "local"]
Formulation = Literal["quaternion", "rotation", "tight"]
Preference = Literal[
    "auto", "quickest", "nearest", "clearance", "limits", "dexterity", "configuration"
]
LOOSEST_TOLERANCE = 1e-4  # no proof rules out less, so the methods never contradict each other
SECTIONS = _SEARCH, _RANK, _OBSTACLES = "", "Rank recovery", "Obstacles and motion"


class Declaration(NamedTuple):
    """What the help, the command and the window know of an option.

    Attributes:
        meaning: Its help, in whole sentences.
        label: Its name in the window's Solver panel. Without one it is not there.
        section: Its heading in that panel.
        ends: The least and the greatest value of a number.
        titles: What the window calls each value that it offers.
        is_angle: Whether the window shows it in the user's unit of angles.
    """

    meaning: str
    label: str = ""
    section: str = _SEARCH
    ends: tuple[float, float] | None = None
    titles: dict[str, str] = {}  # noqa: RUF012
    is_angle: bool = False


def _option(default: Any, *about: Any, **more: Any) -> Any:
    return field(default=default, metadata={"declaration": Declaration(*about, **more)})


@dataclass(frozen=True)
class Options(Item):
    """How to solve a scene. Each field is also a keyword of `solve`, and a flag of the command.

    Raises:
        InputError: A value is of the wrong kind, or out of range.
    """

    method: Method = _option(
        "auto",
        "'auto' takes whatever is quickest, a local solver included. 'sdp' solves only "
        "semidefinite programs. 'local' makes one local descent from the start, for comparison.",
        titles={"auto": "Auto", "sdp": "SDP only", "local": "Local only"},
    )
    formulation: Formulation = _option(
        "quaternion",
        "The matrix that stands for each rotation: 4x4 'quaternion', 7x7 'rotation', or 'tight', "
        "which is slower and proves more.",
        "Lift",
        titles={
            "quaternion": "Quaternion 4×4",
            "rotation": "Rotation 7×7",
            "tight": "Tight joint 8×8",
        },
    )
    backend: str = _option(
        "clarabel",
        "The conic solver: 'clarabel', or through CVXPY 'scs' and others. 'mosek' needs a licence.",
        "Back end",
    )
    seed: int = _option(
        0, "The same seed gives the same random starts and restarts.", "Seed", ends=(0, 2**31 - 1)
    )
    time_limit: float = _option(
        10.0, "Seconds, after which the verdict is undecided.", "Seconds", ends=(0.001, 1e6)
    )
    rank_tolerance: float = _option(
        1e-6,
        "A matrix has rank 1 once its largest eigenvalue is this near its trace.",
        "Tolerance",
        _RANK,
        (1e-12, 0.1),
    )
    stall_tolerance: float = _option(
        0.03, "A pass ends when the rank gap shrinks by under this share.", "Stall", _RANK, (0, 0.9)
    )
    max_iterations: int = _option(
        50, "The most iterations in one pass.", "Iterations", _RANK, (1, 100_000)
    )
    restarts: int = _option(
        10, "The most passes to start afresh after stalls.", "Restarts", ends=(0, 100_000)
    )
    escalate: bool = _option(
        True, "After stalls, go on to the tight formulation.", "Escalate to the tight lift"
    )
    branching: bool = _option(
        True,
        "Split on obstacles and joint ranges, which proves that obstacles block a target.",
        "Branch and bound",
    )
    shortcuts: bool = _option(
        True,
        "Accept a posture as soon as one checks out. Otherwise the answer comes from rank "
        "recovery that has run to rank 1, wherever that can reach one.",
    )
    update: Literal["eigenvalue", "adaptive", "logdet"] = _option(
        "eigenvalue",
        "The rank step. The paper's Problem 3 ('eigenvalue') raises the eigenvalues and keeps the "
        "target. Its Problem 4 ('adaptive') lowers the rank gap by the factor c at least cost. "
        "'logdet' weighs every eigenvalue, and stalls less on arms with tight limits.",
        "Rank step",
        _RANK,
        titles={
            "eigenvalue": "Problem 3 (paper)",
            "adaptive": "Problem 4 (paper)",
            "logdet": "Log-det (ours)",
        },
    )
    c: float = _option(
        0.3, "The share of the rank gap that Problem 4 may leave.", "c", _RANK, (0.001, 0.999)
    )
    adapt_c: bool = _option(
        True, "Raise c when a step of Problem 4 is infeasible.", "Raise c when too bold", _RANK
    )
    delta_rule: Literal["deepest", "largest", "none"] = _option(
        "deepest",
        "What pushes each assignment variable to 0 or 1: a reward for the 'deepest' region, the "
        "paper's 'largest', or 'none'.",
        "δ rule",
        _OBSTACLES,
        titles={"deepest": "Deepest region", "largest": "Paper's δ max", "none": "No reward"},
    )
    region_shape: Literal["cuboid", "iris"] = _option(
        "cuboid",
        "How free regions are grown when none are drawn: as a 'cuboid', or by 'iris'.",
        "Regions",
        _OBSTACLES,
        titles={"cuboid": "Cuboids", "iris": "IRIS"},
    )
    region_seeds: Literal["robot", "uniform"] = _option(
        "robot",
        "Where regions are grown from: about the 'robot', or 'uniform'.",
        "Seeds",
        _OBSTACLES,
        titles={"robot": "Near the robot", "uniform": "Anywhere"},
    )
    reduction: Literal["off", "cheap", "full"] = _option(
        "cheap",
        "Which tests drop pairs of a sphere and a region before solving: 'off', 'cheap', or "
        "'full', which adds the paper's Problem 7.",
        "Reduction",
        _OBSTACLES,
        titles={"off": "Off", "cheap": "Size and reach", "full": "Also Problem 7"},
    )
    postures: int | Literal["all"] = _option(
        1,
        "How many distinct postures to look for, or 'all' to list them and try to prove the list "
        "complete.",
        "Postures",
        ends=(1, 1000),
    )
    windings: bool = _option(
        False,
        "List each posture at every whole turn of its joints that the limits allow. Unless "
        "'postures' gives a number, that lists all the postures.",
    )
    max_step: float = _option(
        0.2,
        "The most that a joint may turn in one step of a motion (radians, outside the window).",
        "Step",
        _OBSTACLES,
        (0.001, 3),
        is_angle=True,
    )
    explain: bool = _option(False, "With a proof, look for single changes that give a posture.")
    prefer: Preference = _option(
        "auto",
        "Which posture to give: the 'quickest' to find, the 'nearest' to the start, or the one "
        "with most 'clearance', most distance from the joint 'limits', or most 'dexterity'; or the "
        "quickest in the start's 'configuration'. "
        "'auto' means 'nearest' if the scene has a start, and else 'quickest'.",
        titles={
            "auto": "Nearest to the posture on screen",
            "clearance": "Most clearance",
            "limits": "Furthest from the joint limits",
            "dexterity": "Most dexterous (manipulability)",
        },
    )

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            self._check_choice(name, choices)
        for name, value in vars(self).items():  # "no" would count as true
            if isinstance(getattr(Options, name), bool) and value not in (True, False):
                raise InputError(f"'{name}' must be True or False, not {value!r}.")
        if not isinstance(self.backend, str):
            raise InputError(f"'backend' must be a solver's name, not {self.backend!r}.")
        for name, (low, high) in _RANGES.items():
            value = getattr(self, name)
            if name == "postures" and value == "all":
                continue
            is_count = isinstance(getattr(Options, name), int)
            if not isinstance(value, Integral if is_count else Real):
                kind = "a whole number" if is_count else "a number"
                alternative = " or 'all'" if name == "postures" else ""
                raise InputError(f"'{name}' must be {kind}{alternative}, not {value!r}.")
            if not low <= getattr(self, name) <= high:
                raise InputError(f"'{name}' must lie between {low:g} and {high:g}, not {value}.")

    @property
    def tolerance(self) -> float:
        """The error within which a constraint counts as met, in metres and radians."""
        return LOOSEST_TOLERANCE if self.method == "sdp" else 1e-6


class OptionKeywords(TypedDict, total=False):
    """The fields of `Options` as keyword arguments, for editors, which run no code to find them."""

    method: Method
    formulation: Formulation
    backend: str
    seed: int
    time_limit: float
    rank_tolerance: float
    stall_tolerance: float
    max_iterations: int
    restarts: int
    escalate: bool
    branching: bool
    shortcuts: bool
    update: Literal["eigenvalue", "adaptive", "logdet"]
    c: float
    adapt_c: bool
    delta_rule: Literal["deepest", "largest", "none"]
    region_shape: Literal["cuboid", "iris"]
    region_seeds: Literal["robot", "uniform"]
    reduction: Literal["off", "cheap", "full"]
    postures: int | Literal["all"]
    windings: bool
    max_step: float
    explain: bool
    prefer: Preference


CHOICES = {
    name: hint for name, hint in get_type_hints(Options).items() if get_origin(hint) is Literal
}
DECLARED: dict[str, Declaration] = {f.name: f.metadata["declaration"] for f in fields(Options)}
_RANGES = {name: option.ends for name, option in DECLARED.items() if option.ends}
Options.__doc__ = "\n".join(
    [inspect.getdoc(Options) or "", "", "Attributes:"]
    + [
        textwrap.fill(f"    {name}: {option.meaning}", 96, subsequent_indent=" " * 8)
        for name, option in DECLARED.items()
    ]
)
