"""The scene's solver options."""

from ikspark.conic.backends import installed_backends
from ikspark.model.options import DECLARED, SECTIONS, Declaration, Options
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.form import Form
from ikspark_gui.widgets.live import FormPanel
from ikspark_gui.widgets.quantities import Unit
from ikspark_gui.widgets.solver_options import option


class SolverSettings(FormPanel):
    """Edits the scene's solver options."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, session.document.changed)

    def structure(self) -> object:
        return self.session.scene.solver.postures == "all"

    def build(self, form: Form) -> None:
        for section in SECTIONS:
            if section:
                form.heading(section)
            for name, declared in DECLARED.items():
                if declared.label and declared.section == section:
                    self._add(form, name, declared)

    def _add(self, form: Form, name: str, declared: Declaration) -> None:
        label, tip, (get, put) = declared.label, declared.meaning, option(self.session, name)
        default = getattr(Options, name)
        if isinstance(default, bool):
            form.check(label, get, put, tip)
        elif declared.ends is None:
            form.choice(label, declared.titles or installed_backends(), get, put, tip)
        elif name == "postures":
            tip = "For the answer and its exports. The Postures tab lists them all regardless."
            if get() != "all":
                form.number(label, "count", get, put, tip, declared.ends)
            wants_all = (lambda: get() == "all"), (lambda is_on: put("all" if is_on else 1))
            form.check("All postures, with a proof", *wants_all, tip)
        else:
            unit: Unit = "count" if isinstance(default, int) else "number"
            form.number(label, "angle" if declared.is_angle else unit, get, put, tip, declared.ends)
