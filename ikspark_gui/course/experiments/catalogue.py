"""What each experiment measures, and what the paper reports for it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark_gui.course.experiments import cases
from ikspark_gui.course.lessons.steps import ExperimentName

_TIME_LIMIT = 60.0  # seconds a case, so that a slow computer does not count as a stall
Results = Sequence[Result]
# The paper's algorithm: convex solves alone, with none of the stages that we add
PAPERS_METHOD: dict[str, Any] = {
    "method": "sdp",
    "escalate": False,
    "branching": False,
    "shortcuts": False,
}


class Measure(NamedTuple):
    """One row of the comparison: the paper's figure, and how ours comes from a batch's results."""

    name: str
    papers: str
    ours: Callable[[Results], str]


class Experiment(NamedTuple):
    """One of the paper's experiments. `source` is its place there; `scenes` makes seeded cases."""

    title: str
    source: str
    scenes: Callable[[int], list[Scene]]
    batch_size: int
    restarts: int
    measures: tuple[Measure, ...]

    def batch(self) -> list[Scene]:
        """Return the scenes of a small batch, each set to be solved as the paper solves it."""
        options: dict[str, Any] = PAPERS_METHOD | {
            "restarts": self.restarts,
            "time_limit": _TIME_LIMIT,
        }
        return [
            replace(scene, solver=replace(scene.solver, **options))
            for scene in self.scenes(self.batch_size)
        ]


def _share(results: Results, counts: Callable[[Result], object]) -> str:
    count = sum(bool(counts(result)) for result in results)
    return f"{100 * count / len(results):.0f}% ({count} of {len(results)})" if results else "–"


def _mean(values: Iterable[float], unit: str = "") -> str:
    return f"{np.mean(found):.3g}{unit}" if (found := list(values)) else "–"


def _found(results: Results) -> list[Result]:
    return [result for result in results if result.joints]


def _proved(results: Results) -> str:
    return _share(results, lambda result: result.proof)


def _solved(results: Results, restarts: float = np.inf) -> str:
    """Return the share of the cases not proved infeasible that have a posture."""
    rest = [result for result in results if result.status != "infeasible"]
    return _share(rest, lambda result: result.joints and result.restarts <= restarts)


def _iterations(results: Results) -> str:
    return _mean(result.iterations for result in _found(results))


def _solving(results: Results) -> str:
    return _mean((round(result.conic_seconds, 3) for result in _found(results)), " s")


def _building(results: Results) -> str:
    return _mean((round(r.seconds - r.conic_seconds, 3) for r in _found(results)), " s")


def _cost_added(results: Results) -> str:
    return _mean(r.cost - r.cost_bound for r in results if r.cost and r.cost_bound)


def _leg_error(results: Results) -> str:
    legs = [[r.joints[f"leg{k}"] for k in range(1, 7)] for r in results if r.joints]
    errors = np.subtract(legs, cases.DIETMAIER_LEGS) if legs else None
    return "–" if errors is None else f"{1e6 * np.abs(errors.mean(axis=0)).max():.2g} µm"


def _out_of_reach(count: int) -> list[Scene]:
    return [replace(scene, closest=True) for scene in cases.baxter_box(count, shift=2.0)]


def _among_obstacles(
    solved: str, iterations: str, solving: str, building: str
) -> tuple[Measure, ...]:
    return (
        Measure("solved", solved, _solved),
        Measure("mean iterations", iterations, _iterations),
        Measure("time in the SDPs", solving, _solving),
        Measure("time to build", building, _building),
    )


EXPERIMENTS: dict[ExperimentName, Experiment] = {
    "baxter": Experiment("Baxter's box", "Table 3", cases.baxter_box, 20, 10, (
        Measure("proved infeasible", "13.8%", _proved),
        Measure("of the rest, in one pass", "88.6%", partial(_solved, restarts=0)),
        Measure("and with restarts", "92.8%", _solved),
        Measure("mean iterations", "3.64", _iterations),
        Measure("time in the SDPs", "0.29 s", _solving),
    )),
    "out of reach": Experiment("Out of reach", "Table 4", _out_of_reach, 12, 0, (
        Measure("proved infeasible", "100%", _proved),
        Measure("closest posture found", "97.0%", partial(_share, counts=lambda r: r.joints)),
        Measure("mean iterations", "5.33", _iterations),
        Measure("cost added", "0.0905", _cost_added),
        Measure("time in the SDPs", "0.52 s", _solving),
    )),
    "griffis": Experiment("A Stewart platform", "Section 10.2", cases.griffis, 20, 10, (
        Measure("solved", "100%", _solved),
        Measure("mean iterations", "15.83", _iterations),
        Measure("time", "0.30 s", lambda rs: _mean((round(r.seconds, 3) for r in rs), " s")),
    )),
    "dietmaier": Experiment("Dietmaier's platform", "Table 5", cases.dietmaier, 10, 10, (
        Measure("solved", "100%", _solved),
        Measure("worst leg's mean error", "1.2 µm", _leg_error),
    )),
    "hand": Experiment("The hand", "Figure 18", cases.hand_grasps, 5, 10, (
        Measure("solved", "1 of 1", _solved),
        Measure("time in the SDPs", "3.16 s", _solving),
        Measure("time to build", "15.78 s", _building),
    )),
    "clutter": Experiment(
        "Clutter", "Table 6", cases.sawyer_clutter, 20, 3,
        _among_obstacles("67.6%", "21.12", "0.92 s", "7.88 s")
    ),
    "workcell": Experiment(
        "The workcell", "Table 6", cases.sawyer_workcell, 20, 3,
        _among_obstacles("69.3%", "15.22", "0.64 s", "6.74 s")
    ),
}  # fmt: skip
