"""Every docked panel. To add one, write it in a file of its own and give it a line here."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from PySide6.QtWidgets import QWidget

from ikspark_gui.panels.compare import ComparePanel
from ikspark_gui.panels.joints import Joints
from ikspark_gui.panels.kept_postures import KeptPostures
from ikspark_gui.panels.posture_list import PostureList
from ikspark_gui.panels.problem import ProblemPanel
from ikspark_gui.panels.proof import ProofPanel
from ikspark_gui.panels.properties import Properties
from ikspark_gui.panels.solver_settings import SolverSettings
from ikspark_gui.plots.cost import CostPlot
from ikspark_gui.plots.delta import DeltaMap
from ikspark_gui.plots.discs import Discs
from ikspark_gui.plots.eigenvalues import LargestPlot, SpectrumPlot
from ikspark_gui.plots.inspector import LinkInspector
from ikspark_gui.state.session import Session


class Slot(Enum):
    """A place in a column of docks, from the top down. Panels that share one are its tabs."""

    TOP_LEFT = auto()
    BOTTOM_LEFT = auto()
    TOP_RIGHT = auto()
    MIDDLE_RIGHT = auto()
    BOTTOM_RIGHT = auto()

    @property
    def is_left(self) -> bool:
        """Whether it is in the column of editors, and not in that of instruments."""
        return self in (Slot.TOP_LEFT, Slot.BOTTOM_LEFT)


@dataclass(frozen=True)
class Panel:
    """What the docks, the menus and the lessons know of a panel.

    Attributes:
        title: The text of its tab and of its entry in the View menu.
        make: Builds it from the session. None if it needs more, so that the window builds it.
        slot: Where it is docked at first.
        height: Pixels. The slots of a column share its height in these proportions.
        is_open: Whether it is shown at first.
        is_plot: Whether it has `paint` and `table`, and so can be exported as SVG or CSV.
    """

    title: str
    make: Callable[[Session], QWidget] | None
    slot: Slot = Slot.BOTTOM_RIGHT
    height: int = 290
    is_open: bool = False
    is_plot: bool = False


# Saved layouts and lessons know a panel by its key.
PANELS = {
    "scene": Panel("Scene", None, Slot.TOP_LEFT, 205, is_open=True),
    "postures": Panel("Postures", PostureList, Slot.TOP_LEFT, 205, is_open=True),
    "kept": Panel("Kept", KeptPostures, Slot.TOP_LEFT, 205, is_open=True),
    "properties": Panel("Properties", Properties, Slot.BOTTOM_LEFT, 465, is_open=True),
    "joints": Panel("Joints", Joints, Slot.BOTTOM_LEFT, 465, is_open=True),
    "solver": Panel("Solver", SolverSettings, Slot.BOTTOM_LEFT, 465, is_open=True),
    "largest": Panel(
        "Largest eigenvalue", LargestPlot, Slot.TOP_RIGHT, 250, is_open=True, is_plot=True
    ),
    "spectrum": Panel(
        "All eigenvalues", SpectrumPlot, Slot.MIDDLE_RIGHT, 200, is_open=True, is_plot=True
    ),
    "cost": Panel("Cost and rank gap", CostPlot, Slot.MIDDLE_RIGHT, 210, is_plot=True),
    "delta": Panel("Assignment δ", DeltaMap, height=270, is_plot=True),
    "inspector": Panel("Link inspector", LinkInspector, is_plot=True),
    "problem": Panel("Problem", ProblemPanel),
    "proof": Panel("Proof", ProofPanel),
    "compare": Panel("Compare", ComparePanel),
    "reach": Panel("Study", None),
    "discs": Panel("Unit discs", Discs, is_plot=True),
}
EDITORS = tuple(name for name, panel in PANELS.items() if panel.slot.is_left)
INSTRUMENTS = tuple(name for name in PANELS if name not in EDITORS)


def panels_in(*slots: Slot) -> list[str]:
    """Return the names of the panels in those slots."""
    return [name for name, panel in PANELS.items() if panel.slot in slots]


def build_panel(name: str, session: Session) -> QWidget:
    """Build a panel that needs only the session."""
    make = PANELS[name].make
    assert make is not None, f"the window builds '{name}'"
    return make(session)
