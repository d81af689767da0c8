"""Ours beside Drake: the same cases, in one run, under the same check of answers."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np

import ikspark
from benchmarks import cases
from benchmarks.report import milliseconds, share, table

RESULTS = Path(__file__).with_name("results")
_Runs = dict[str, list[tuple[bool, float]]]  # for each solver, (solved, seconds) of each case


def compare(scenes: list[ikspark.Scene]) -> tuple[_Runs, dict[str, int]]:
    """Solvers take turns case by case, so that a busy machine slows them alike."""
    runs: _Runs = {}
    proved = {"IKSPARK auto": 0, "IKSPARK sdp": 0}
    ikspark.solve(scenes[0])
    for scene in scenes:
        for name in proved:
            result = ikspark.solve(scene, method=name.split()[1])
            runs.setdefault(name, []).append((result.status == "solved", result.seconds))
            proved[name] += result.status == "infeasible"
        if find_spec("pydrake"):
            from benchmarks.drake_rival import solve_with_drake

            for solver, starts in (("SNOPT", 1), ("SNOPT", 10), ("IPOPT", 1), ("IPOPT", 10)):
                answer = solve_with_drake(scene, solver, starts)
                runs.setdefault(f"Drake {solver} ×{starts}", []).append(
                    (answer.solved, answer.seconds)
                )
    return runs, proved


def run(scale: float) -> None:
    if not find_spec("pydrake"):
        print("\nDrake is not installed (the extra 'drake'), so only our figures follow.")
    experiments = {
        "Sawyer in clutter": cases.sawyer_clutter(round(500 * scale)),
        "Sawyer in the workcell": cases.sawyer_workcell(round(600 * scale)),
        "Baxter's box": cases.baxter_box(round(500 * scale)),
    }
    rows, everything = [], {}
    for title, scenes in experiments.items():
        everything[title], proved = compare(scenes)
        for name, outcomes in everything[title].items():
            solved, seconds = zip(*outcomes, strict=True)
            slow = f"{1000 * np.percentile(seconds, 95):.0f}"
            rows.append(
                [
                    title,
                    name,
                    share(sum(solved), len(scenes)),
                    proved.get(name, "-"),
                    milliseconds(seconds),
                    slow,
                ]
            )
    table(
        "Beside Drake",
        ["cases", "solver", "solved", "proved infeasible", "median ms", "95th percentile ms"],
        rows,
    )
    _plot(everything)


def _plot(everything: dict[str, _Runs]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 3.4), layout="constrained")
    colors = ("#0072b2", "#56b4e9", "#e69f00", "#d55e00", "#cc79a7", "#882255")
    for axes, (title, runs) in zip(
        figure.subplots(1, 3, sharey=True), everything.items(), strict=True
    ):
        for (name, outcomes), color in zip(runs.items(), colors, strict=False):
            times = np.sort([1000 * seconds for solved, seconds in outcomes if solved])
            shares = 100 * np.arange(len(times) + 1) / len(outcomes)
            style = "--" if name.endswith("×1") else "-"
            axes.step(
                [0.5, *times, 3000],
                [*shares, shares[-1]],
                style,
                where="post",
                color=color,
                label=name,
            )
        axes.set(
            title=title, xscale="log", xlim=(1, 3000), ylim=(0, 102), xlabel="time allowed (ms)"
        )
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("cases solved (%)")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right center")
    RESULTS.mkdir(exist_ok=True)
    figure.savefig(RESULTS / "rivals.png", dpi=100)
