"""What the certificate on screen proves, and what it leans on."""

from ikspark.model.phrases import counted, length
from ikspark_gui.session import Session
from ikspark_gui.widgets.form import Form
from ikspark_gui.widgets.formula import Formula
from ikspark_gui.widgets.live import FormPanel


class ProofPanel(FormPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session, session.timeline.changed, session.timeline.moved)

    def structure(self) -> object:
        timeline = self.session.timeline
        return (
            timeline.result
            if timeline.at_end and timeline.result and timeline.result.proof
            else None
        )

    def _placeholder(self) -> str:
        timeline = self.session.timeline
        if not timeline.at_end or timeline.result is None:
            return "If the verdict is a proof, it will be explained here."
        return (
            "When a target is proved infeasible, the proof is explained here. Try dragging one "
            "out of reach."
        )

    def build(self, form: Form) -> None:
        result, scene = self.session.timeline.result, self.session.timeline.scene
        if self.structure() is None or result is None or result.proof is None or scene is None:
            form.note(self._placeholder)
            return
        proof, lines = result.proof, []
        form.heading(result.headline)
        if proof.plane_normal is not None:
            form.add("", Formula(self.session, r"n\cdot(p-p^\ast)\;\ge\;\text{bound}\;>\;0"))
            normal = ", ".join(f"{round(value, 2) + 0.0:.2f}" for value in proof.plane_normal)
            lines.append(
                f"In every posture the tool p stays behind the red plane, at least "
                f"{length(proof.bound, at_least=True)} from the target along n = ({normal})."
            )
        else:
            form.add("", Formula(self.session, r"\text{miss}\;\ge\;\text{bound}\;>\;0"))
            cases = (
                f"In each of {counted(proof.leaves, 'case')}, which together cover every "
                "posture, even"
                if proof.leaves > 1
                else "Even"
            )
            lines.append(
                f"{cases} the relaxed robot misses by at least {proof.bound:.2g} (metres and "
                "rotation combined)."
            )
        obstacles = [scene.obstacle_name(index) for index in proof.obstacles]
        for title, names in (
            ("Obstacles that bind (red edges)", obstacles),
            ("Links that cannot keep clear", proof.links),
            ("Joint limits that bind", proof.joints),
        ):
            if names:
                lines.append(f"{title}: {', '.join(names)}.")
        if result.cost is not None and result.cost_bound is not None:
            lines.append(
                f"The posture shown costs {result.cost:.4g}; none can cost under "
                f"{result.cost_bound:.4g}."
            )
        lines.append("The bound was recomputed from the scene and the multipliers, with no solver.")
        form.note(lambda: "\n".join(lines))
