"""How to solve a scene."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal, get_origin, get_type_hints

from ikspark.errors import InputError
from ikspark.model.items import Item

Method = Literal["auto", "sdp", "local"]
Formulation = Literal["quaternion", "rotation", "tight"]
LOOSEST_TOLERANCE = 1e-4  # no proof rules out less, so the methods never contradict each other


@dataclass(frozen=True)
class Options(Item):
    """Solver settings; docs/scenes.md explains each."""

    method: Method = "auto"
    formulation: Formulation = "quaternion"
    backend: str = "clarabel"
    seed: int = 0
    time_limit: float = 10.0
    rank_tolerance: float = 1e-6
    stall_tolerance: float = 0.03
    max_iterations: int = 50
    restarts: int = 10
    escalate: bool = True
    branching: bool = True
    shortcuts: bool = True
    update: Literal["eigenvalue", "adaptive", "logdet"] = "eigenvalue"
    c: float = 0.3
    adapt_c: bool = True
    delta_rule: Literal["deepest", "largest", "none"] = "deepest"
    region_shape: Literal["cuboid", "iris"] = "cuboid"
    region_seeds: Literal["robot", "uniform"] = "robot"
    reduction: Literal["off", "cheap", "full"] = "cheap"
    postures: int = 1
    max_step: float = 0.2
    explain: bool = False

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            self._check_choice(name, choices)
        for name, (low, high) in RANGES.items():
            value, whole = getattr(self, name), isinstance(getattr(Options, name), int)
            if not isinstance(value, Integral if whole else Real):
                raise InputError(f"'{name}' must be a {'whole ' * whole}number, not {value!r}.")
            if not low <= getattr(self, name) <= high:
                raise InputError(f"'{name}' must lie between {low:g} and {high:g}, not {value}.")

    @property
    def tolerance(self) -> float:
        """Metres and radians within which a constraint counts as met."""
        return LOOSEST_TOLERANCE if self.method == "sdp" else 1e-6


CHOICES = {
    name: hint for name, hint in get_type_hints(Options).items() if get_origin(hint) is Literal
}
RANGES: dict[str, tuple[float, float]] = {
    "seed": (0, 2**31 - 1),
    "time_limit": (0.001, 1e6),
    "rank_tolerance": (1e-12, 0.1),
    "stall_tolerance": (0, 0.9),
    "max_iterations": (1, 100_000),
    "restarts": (0, 100_000),
    "c": (0.001, 0.999),
    "postures": (1, 1000),
    "max_step": (0.001, 3),
}
