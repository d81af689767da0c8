"""The explanation of the proof on screen, and which of its cases or remedies is being looked at."""

from PySide6.QtCore import QObject, Signal

from ikspark.model.result import Remedy
from ikspark.proof.outline import CaseOutline
from ikspark_gui.jobs.worker import Explanation


class ProofView(QObject):
    changed = Signal()
    arrived = Signal()  # the cases of a new proof

    def __init__(self) -> None:
        super().__init__()
        self.explanation = Explanation()
        self.case: CaseOutline | None = None
        self.remedy: Remedy | None = None

    def clear(self) -> None:
        if self.explanation.cases or self.explanation.remedies is not None:
            self.explanation, self.case, self.remedy = Explanation(), None, None
            self.changed.emit()

    def take(self, explanation: Explanation) -> None:
        self.explanation = explanation
        if explanation.remedies is None:
            self.arrived.emit()
        self.changed.emit()

    def look_at(self, *, case: CaseOutline | None = None, remedy: Remedy | None = None) -> None:
        """Show one case or one remedy in the 3D view, in place of any other."""
        self.case, self.remedy = case, remedy
        self.changed.emit()
