"""The pose's other postures in the 3D view, and where the barred ones collide."""

from PySide6.QtGui import QColor

from ikspark.model.items import Posture
from ikspark.postures.choices import Candidate
from ikspark_gui.look import COLLISION_COLOR, faded
from ikspark_gui.state.posture_choices import Progress
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.annotations import Annotator

_MOST_GHOSTS = 8
_MOST_CALLOUTS = 2


def _in_sight(session: Session) -> list[Candidate]:
    choices, look = session.postures, session.look
    if not session.timeline.at_end:
        return []
    if choices.pointed is not None:
        return [choices.pointed]
    is_swung = choices.motion is not None and session.document.gesture is not None
    is_lost = choices.progress is Progress.STALE and choices.listing and choices.listing.is_infinite
    if choices.is_watched and look.posture_ghosts and not (is_swung or is_lost):
        return [each for each in choices.candidates if not choices.is_on_screen(each)]
    return [] if look.teaching else list(choices.all_barred)


def ghosts_of(session: Session) -> list[tuple[Posture, QColor]]:
    """Blue for a posture that can be taken, and red for a barred one; bolder if pointed at."""
    shown = _in_sight(session)[:_MOST_GHOSTS]
    listing = session.postures.listing
    opacity = 0.09 if listing and listing.is_infinite else 0.2  # families crowd round the arm
    if session.postures.pointed:
        opacity = 0.6
    is_mixed = not all(each.barred for each in shown)
    usable = faded(session.look.colors.accent, opacity)
    barred = faded(COLLISION_COLOR, 0.4 * opacity if is_mixed else max(0.8 * opacity, 0.16))
    return [(each.joints, barred if each.barred else usable) for each in shown]


def draw_contacts(annotator: Annotator, session: Session) -> None:
    """Where the ghosts collide, if one is pointed at or all of them are barred."""
    shown, said = _in_sight(session)[:_MOST_GHOSTS], set[str]()
    if not all(each.barred for each in shown):
        return
    for each in shown:
        if each.contact is not None:
            annotator.dot(annotator.camera.project(each.contact), 4.5, COLLISION_COLOR)
            if each.barred not in said and len(said) < _MOST_CALLOUTS:
                said.add(each.barred)
                annotator.callout(each.contact, each.barred, COLLISION_COLOR)
