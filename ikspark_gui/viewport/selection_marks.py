"""What is drawn over the view to show the selection."""

import numpy as np

from ikspark.editing import edits, groups
from ikspark.editing.arranging import Body
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.annotations import Annotator
from ikspark_gui.viewport.boxes import cuboid_edges

_MOST_OUTLINES = 60  # past this many things, one box around them all is clearer and quicker


def draw_selection(annotator: Annotator, session: Session) -> None:
    """Outline each selected solid or group by the box around it, and say if it is locked."""
    scene, colors = session.scene, session.look.colors
    things = groups.outermost(scene, session.document.selections)
    for together in [things] if len(things) > _MOST_OUTLINES else [[each] for each in things]:
        box = Body(scene, session.display.shown.posture, together).box
        is_locked = groups.is_locked(scene, together[0])
        is_hidden = groups.is_hidden(scene, together[0])
        for edge in cuboid_edges(box):
            annotator.line(edge, colors.muted if is_locked else colors.accent, dashed=is_hidden)
        if len(things) == 1 and (is_locked or is_hidden):
            text = f"{edits.label(scene, together[0])}: {'locked' if is_locked else 'hidden'}"
            annotator.tag(annotator.camera.project(np.array(box.center)), text, colors.muted)
