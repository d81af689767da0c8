"""A scene's relaxation as CVXPY objects, for those who write their own steps."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ikspark.conic.budget import Budget
from ikspark.errors import InputError
from ikspark.model.scene import Scene
from ikspark.recovery.relaxed_program import Relaxed
from ikspark.relaxation.blocks import RESIDUAL, SLACK, Block
from ikspark.relaxation.lift import lift_of
from ikspark.relaxation.parts import working_part
from ikspark.relaxation.problem import Problem

if TYPE_CHECKING:  # slow to import, so `to_cvxpy` does it
    import cvxpy


@dataclass(frozen=True, eq=False)
class CvxpyRelaxation:
    """Minimising `miss` under `constraints` is the paper's Problem 2b.

    Attributes:
        constraints: The lifts, the joints and their limits, and what bounds `miss`.
        miss: The residual: at least the root of the cost f, plus the amount by which loops and
            contacts are broken, and equal to that where it is minimised.
        matrices: The lifted matrix of each link that a condition needs, by the link's name.
    """

    constraints: "list[cvxpy.Constraint]"
    miss: "cvxpy.Expression"
    matrices: "dict[str, cvxpy.Expression]"


def to_cvxpy(scene: Scene) -> CvxpyRelaxation:
    """Write a scene's semidefinite relaxation in CVXPY, for steps and costs of your own.

    Args:
        scene: Its `solver.formulation` chooses the lift. Collisions are left out.

    Returns:
        The constraints, the residual to minimise, and the lifted matrices.

    Raises:
        InputError: A target has a path.
    """
    import cvxpy

    from ikspark.conic.cvxpy_backend import constraints_on

    if scene.waypoint_count:
        raise InputError("A motion has one relaxation for each stop; give targets without a path.")
    problem = Problem(scene)
    part = working_part(problem)
    mechanism, options = problem.mechanism, scene.solver
    lift = lift_of(mechanism, part.bodies, options.formulation, problem.lower, problem.upper)
    program = Relaxed(part, lift, Budget(options, lambda: False)).program
    variables = cvxpy.Variable(program.width - 1, name="x")
    x = cvxpy.hstack([np.ones(1), variables])
    matrices = {
        mechanism.bodies[block.body].joint.child: _matrix(block, x) for block in lift.blocks
    }
    return CvxpyRelaxation(constraints_on(variables, program), x[RESIDUAL] + x[SLACK], matrices)


def _matrix(block: Block, x: "cvxpy.Expression") -> "cvxpy.Expression":
    size = block.pattern.size
    matrix = (block.pattern.flat @ x[block.columns]).reshape((size, size), order="C")
    return matrix if block.span is None else block.span @ matrix @ block.span.T
