"""Changes to the scene's studies, and to the base for their sake. Each is one undo step."""

from dataclasses import replace

from ikspark.editing import edits
from ikspark.editing.edits import Selection, usual_selection
from ikspark.model.items import Frame
from ikspark.model.study import Study
from ikspark_gui.state.document import Document


def studied_target(document: Document) -> int:
    """Return the target that a new study is to move: the selected one, or else the first."""
    selection = document.selection
    if selection.kind == "study":
        return min(document.scene.studies[selection.index].target, len(document.scene.targets) - 1)
    return selection.index if selection.kind == "target" else 0


def add_study(document: Document, study: Study) -> None:
    scene, selection = edits.added(document.scene, "study", study)
    document.edit(scene, "Add study", selection)


def remove_study(document: Document, index: int) -> None:
    remaining = edits.removed(document.scene, Selection("study", index))
    document.edit(remaining, "Delete study", usual_selection(remaining))


def move_base(document: Document, base: Frame) -> None:
    document.edit(replace(document.scene, base=base), "Move base")
