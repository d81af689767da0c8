"""What the certificate on screen proves, what would mend it, and its tree of cases."""

from PySide6.QtCore import QModelIndex, QSignalBlocker, Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QRadioButton,
    QTabWidget,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from ikspark.checking.certificates import axis_pair_leaves
from ikspark.model.phrases import counted, length
from ikspark.model.result import Proof, Remedy
from ikspark.proof.outline import CaseOutline
from ikspark_gui.actions import scene_commands
from ikspark_gui.plots.proof_bars import ProofBars
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.form import Form
from ikspark_gui.widgets.live import FormPanel, LivePanel
from ikspark_gui.widgets.printed import number
from ikspark_gui.widgets.text import button, plain_label

_BY_AXIS_PAIRS = (
    "The joint values are split into {} cases. In each, the placement of two joint axes is worked "
    "out twice: along the arm between them, and the other way round, through the target. The two "
    "never agree, so no posture exists."
)
_WHAT_IS_OFF = (
    "That figure is a weighted average of how far it misses the target and enters obstacles; an "
    "error in orientation counts as the movement of axes one metre long."
)


class ProofPanel(QTabWidget):
    """Three pages: why there is no posture, what would give one, and the proof's cases."""

    def __init__(self, session: Session) -> None:
        super().__init__(documentMode=True)
        self.why, self.remedies, self.cases = Why(session), Remedies(session), Cases(session)
        for title, page in (("Why", self.why), ("Remedies", self.remedies), ("Cases", self.cases)):
            self.addTab(page, title)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._session = session
        self.currentChanged.connect(self._look_at_page)
        session.proof.changed.connect(self._on_change)
        self._remedies: object = None

    def hideEvent(self, event: QHideEvent) -> None:
        self._session.proof.look_at()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._look_at_page()

    def _on_change(self) -> None:
        remedies = self._session.proof.explanation.remedies
        if remedies is not self._remedies:
            self._remedies = remedies
            self.setTabText(1, f"Remedies ({len(remedies)})" if remedies else "Remedies")
            if remedies and self.currentWidget() is self.remedies:
                self._look_at_page()

    def _look_at_page(self) -> None:
        proof = self._session.proof
        remedies = proof.explanation.remedies if self.currentWidget() is self.remedies else None
        proof.look_at(remedy=remedies[0] if remedies else None)


def _nothing_to_explain(session: Session) -> str:
    if session.solving.verdict is None:
        return "If the verdict is a proof, it will be explained here."
    return (
        "When a target is proved infeasible, the proof is explained here. "
        "Try dragging one out of reach."
    )


class Why(FormPanel):
    """The argument of the proof in words, and as bars where it is one separating plane."""

    def __init__(self, session: Session) -> None:
        timeline = session.timeline
        super().__init__(session, timeline.changed, timeline.moved, session.solving.reconsidered)

    def structure(self) -> object:
        result = self.session.solving.verdict
        return result if result and result.proof else None

    def build(self, form: Form) -> None:
        result, scene = self.session.solving.verdict, self.session.scene
        if result is None or result.proof is None:
            form.note(lambda: _nothing_to_explain(self.session))
            return
        proof, lines = result.proof, []
        form.heading(result.headline)
        if proof.plane_normal is not None:
            self._add_plane(form, proof, proof.plane_normal)
        else:
            self._add_cases(form, proof)
        obstacles = [scene.obstacle_name(index) for index in proof.obstacles]
        contacts = [" with ".join(map(scene.label, pair)) for pair in proof.pairs]
        for title, names in (
            ("Obstacles that it needs (red edges)", obstacles),
            ("Contacts that it rests on", contacts),
            ("Links that cannot keep clear", () if contacts else proof.links),
            ("Joint limits that it needs", proof.joints),
        ):
            if names:
                lines.append(f"{title}: {', '.join(names)}.")
        if result.cost is not None and result.cost_bound:
            lines.append(
                f"The posture shown has the cost (squared error) {result.cost:.4g}. No posture "
                f"can cost less than {result.cost_bound:.4g}."
            )
        is_exact = not result.certificate or result.certificate["version"] > 1
        lines.append(
            "The certificate was checked in exact arithmetic, with no solver."
            if is_exact
            else "The certificate was checked in floating point, with no solver."
        )
        form.note(lambda: "\n".join(lines))

    def _add_plane(self, form: Form, proof: Proof, normal: tuple[float, ...]) -> None:
        direction = f"n = ({', '.join(number(-value) for value in normal)})"
        bars = ProofBars(self.session)
        if bars.sum is None:
            bars.deleteLater()
            short = length(proof.bound, at_least=True)
            form.note(
                lambda: (
                    f"In every posture the tool stays behind the red plane, at least {short} "
                    f"short of the target along {direction}."
                )
            )
            return
        form.note(lambda: f"The most that each joint can add along the normal {direction}:")
        form.add("", bars, "Click a joint's bar to see its inequality hold.")
        form.fields["Bars"] = bars
        form.note(lambda: "So the tool stays behind the red plane. Click a bar to see it hold.")

    def _add_cases(self, form: Form, proof: Proof) -> None:
        opening, verdict = "Even", self.session.solving.verdict
        if verdict and verdict.certificate and axis_pair_leaves(verdict.certificate):
            form.note(lambda: _BY_AXIS_PAIRS.format(proof.leaves))
            return
        if proof.leaves > 1:
            opening = f"The postures are split into {proof.leaves} cases. In every one, even"
        text = (
            f"{opening} the relaxed robot is off by at least "
            f"{length(proof.bound, at_least=True)}, so no real posture exists. {_WHAT_IS_OFF}"
        )
        form.note(lambda: text)


class Remedies(FormPanel):
    """Single changes to the scene that give a posture, each to look at or to apply."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, session.proof.changed, session.timeline.changed)

    def structure(self) -> object:
        result = self.session.solving.result
        return self.session.proof.explanation.remedies, bool(result and result.proof)

    def build(self, form: Form) -> None:
        session, remedies = self.session, self.session.proof.explanation.remedies
        if not (session.solving.result and session.solving.result.proof):
            form.note(lambda: _nothing_to_explain(session))
        elif remedies is None:
            form.note(lambda: "Looking for single changes that give a posture…")
        elif not remedies:
            form.note(lambda: "No single change was found that gives a posture.")
        else:
            for index, remedy in enumerate(remedies, 1):
                self._add(form, index, remedy)
            form.note(lambda: "The green ghost is the chosen remedy's checked posture.")

    def _add(self, form: Form, index: int, remedy: Remedy) -> None:
        proof, holder = self.session.proof, QWidget()
        choose = form.fields[f"Show {index}"] = QRadioButton()
        choose.setAutoExclusive(False)
        choose.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        choose.setToolTip("Show its posture as a ghost")
        choose.clicked.connect(lambda: proof.look_at(remedy=remedy))
        use = form.fields[f"Apply {index}"] = button(
            "Apply", lambda: scene_commands.apply_remedy(self.session, remedy), "You can undo it."
        )
        layout = QHBoxLayout(holder)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(choose)
        layout.addWidget(plain_label(remedy.text), 1)
        layout.addWidget(use)
        use.setFixedWidth(use.minimumWidth())
        form.add("", holder, refresher=lambda: choose.setChecked(proof.remedy is remedy))


class Cases(LivePanel):
    """The tree of a proof by branch and bound. The chosen case is drawn in the 3D view."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, session.proof.changed)
        self.tree, self._note = QTreeWidget(), plain_label()
        self.tree.setHeaderHidden(True)
        self.tree.setIndentation(12)
        self.tree.setFrameShape(QFrame.Shape.NoFrame)
        self.tree.header().setStretchLastSection(False)
        self.tree.header().setSectionResizeMode(self.tree.header().ResizeMode.ResizeToContents)
        self.tree.currentItemChanged.connect(self._on_current)
        self._note.setContentsMargins(6, 0, 6, 4)
        self.column.addWidget(self.tree, 1)
        self.column.addWidget(self._note)
        self._root: CaseOutline | None = None
        self._cases: list[CaseOutline] = []

    def refresh(self) -> None:
        proof = self.session.proof
        with QSignalBlocker(self.tree):
            if proof.explanation.cases is not self._root:
                self._show_tree(proof.explanation.cases)
            if proof.case is None:  # so that a click on the same row shows it again
                self.tree.setCurrentIndex(QModelIndex())
        self._note.setText(self._about(proof.case))

    def _show_tree(self, root: CaseOutline | None) -> None:
        self._root, self._cases = root, []
        self.tree.clear()
        if root is not None:
            self.tree.addTopLevelItem(self._item(root))
            self.tree.expandToDepth(1)

    def _item(self, case: CaseOutline) -> QTreeWidgetItem:
        item = QTreeWidgetItem([case.title if case.bound is None else f"✕ {case.title}"])
        item.setData(0, Qt.ItemDataRole.UserRole, len(self._cases))
        self._cases.append(case)
        item.addChildren([self._item(child) for child in case.children])
        return item

    def _about(self, case: CaseOutline | None) -> str:
        if self._root is None:
            return _nothing_to_explain(self.session)
        if case is None:
            return "Choose a case to see it. In each one marked ✕ no posture exists."
        if case.children:
            return f"Still open, so it is split into {counted(len(case.children), 'case')}."
        if case.bound is None:
            return "This case holds one of the listed postures."
        if not case.bound:
            return "Impossible: the kinematic equations have no valid solution in these ranges."
        least = length(case.bound, at_least=True)
        return f"Impossible: even the relaxed robot is off by at least {least}."

    def _on_current(self, item: QTreeWidgetItem | None) -> None:
        self.session.proof.look_at(
            case=self._cases[item.data(0, Qt.ItemDataRole.UserRole)] if item else None
        )
