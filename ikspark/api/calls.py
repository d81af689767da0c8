"""The library's calls for solving a scene."""

from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor
from functools import partial
from typing import Unpack

from ikspark.api.answering import solve_job, start_job, stream
from ikspark.model.options import OptionKeywords
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.recovery.iterates import Iterate


def solve(
    scene: Scene,
    *,
    cancelled: Callable[[], bool] | None = None,
    **options: Unpack[OptionKeywords],
) -> Result:
    """Find a posture that meets a scene's targets, or prove that there is none.

    Args:
        scene: The robot, its targets and its surroundings.
        cancelled: Asked again and again during the solve, which stops when it returns True.
        **options: Take the place of the same settings in `scene.solver`; `Options` explains each.
            The usual ones are `method` ("auto", or "sdp" for semidefinite programs alone),
            `time_limit` (seconds), `postures` (a count, or "all"), `prefer` ("nearest",
            "clearance", "limits" or "dexterity") and `explain` (True to look for remedies).

    Returns:
        The verdict. Its `status` is "solved", "infeasible", "undecided", or "closest" where the
        scene asks for that. Its `joints` are in radians and metres, and None without a posture.

    Raises:
        InputError: An option is unknown or out of range, or a mesh or back end cannot be used.
            A target that cannot be reached is a verdict, never an error.
    """
    return solve_job(scene, start_job(scene, options, cancelled))


def iterate(
    scene: Scene,
    *,
    cancelled: Callable[[], bool] | None = None,
    **options: Unpack[OptionKeywords],
) -> Iterator[Iterate | Result]:
    """Solve a scene as `solve` does, and watch it being done.

    It reaches the same verdict by the same search. Where that finds a posture with a local solver,
    rank recovery then runs as well, so that there are iterates to see.

    Args:
        scene: The robot, its targets and its surroundings.
        cancelled: Asked again and again during the solve, which stops when it returns True.
        **options: As for `solve`. With `shortcuts=False`, rank recovery runs all the way to rank 1.

    Returns:
        An iterator over each `Iterate` as it is found, and last the `Result`. Time spent between
        two items does not count against the time limit.

    Raises:
        InputError: As for `solve`.
    """
    return stream(scene, start_job(scene, options, cancelled))


def solve_many(
    scenes: Iterable[Scene], executor: Executor | None = None, **options: Unpack[OptionKeywords]
) -> Generator[Result, None, None]:
    """Solve many scenes, in parallel if an executor is given.

    Args:
        scenes: The scenes, which need have nothing in common.
        executor: Any `concurrent.futures` executor. Without one they are solved one by one.
        **options: As for `solve`, applied to every scene.

    Yields:
        The results that `solve` would give, in the scenes' order. Closing the iterator cancels the
        scenes that have not started.

    Raises:
        InputError: As for `solve`, when that scene's result is due.
    """
    task = partial(solve, **options)
    yield from map(task, scenes) if executor is None else executor.map(task, list(scenes))
