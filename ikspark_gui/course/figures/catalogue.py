"""Each picture, by its name in a lesson file."""

from ikspark_gui.course.figures.algorithms import RankMinimisation, Restart
from ikspark_gui.course.figures.arm import LabelledArm
from ikspark_gui.course.figures.assignment import RelaxedAssignment
from ikspark_gui.course.figures.bars import ReachBars
from ikspark_gui.course.figures.cases import CasePartition
from ikspark_gui.course.figures.continuity import Continuity
from ikspark_gui.course.figures.direction import Direction
from ikspark_gui.course.figures.elbows import CombinedDirections, Elbows
from ikspark_gui.course.figures.entries import RotationEntries
from ikspark_gui.course.figures.factor_c import FactorC
from ikspark_gui.course.figures.figure import Figure
from ikspark_gui.course.figures.gap import RankGap
from ikspark_gui.course.figures.landscape import Landscape
from ikspark_gui.course.figures.lifts import TwoLifts
from ikspark_gui.course.figures.limit import LimitSets
from ikspark_gui.course.figures.link_graph import LinkGraph
from ikspark_gui.course.figures.matrix import PointAndMatrix, Products, Push
from ikspark_gui.course.figures.method import Method
from ikspark_gui.course.figures.programs import ObstacleProblem, RelaxedProblem, Sets
from ikspark_gui.course.figures.workspaces import NestedWorkspaces, Workspaces

FIGURES: dict[str, type[Figure]] = {
    "arm": LabelledArm,
    "elbows": Elbows,
    "landscape": Landscape,
    "mixture": CombinedDirections,
    "products": Products,
    "matrix": PointAndMatrix,
    "push": Push,
    "entries": RotationEntries,
    "workspace": Workspaces,
    "gap": RankGap,
    "direction": Direction,
    "bars": ReachBars,
    "share": FactorC,
    "assignment": RelaxedAssignment,
    "nested": NestedWorkspaces,
    "limit": LimitSets,
    "fence": CasePartition,
    "method": Method,
    "graph": LinkGraph,
    "lifts": TwoLifts,
    "sets": Sets,
    "problem 2b": RelaxedProblem,
    "problem 6": ObstacleProblem,
    "algorithm 1": RankMinimisation,
    "algorithm 2": Restart,
    "continuity": Continuity,
}
