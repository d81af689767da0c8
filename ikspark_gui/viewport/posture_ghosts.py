"""The pose's other postures in the 3D view, and where the barred ones collide."""

from PySide6.QtGui import QColor

from ikspark.model.items import Posture
from ikspark.postures.choices import MOST_GHOSTS, Candidate
from ikspark_gui.look import COLLISION_COLOR, faded
from ikspark_gui.state.posture_choices import Progress
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.annotations import Annotator

_MOST_CALLOUTS = 2
_MOST_LETTERS = 40  # of all the ghosts' labels; with more, they show only their numbers


def _in_sight(session: Session) -> list[Candidate]:
    choices, look = session.postures, session.look
    if not session.timeline.at_end:
        return []
    if choices.pointed is not None:
        return [choices.pointed]
    is_swung = choices.motion is not None and session.document.gesture is not None
    is_lost = choices.progress is Progress.STALE and choices.listing and choices.listing.is_infinite
    if choices.is_watched and look.posture_ghosts and not (is_swung or is_lost):
        others = [each for each in choices.distinct if not choices.is_on_its_branch(each)]
        # More than an arm can have, such as a platform's 40, would be a fog.
        return others if sum(not each.barred for each in others) <= MOST_GHOSTS else []
    return [] if look.teaching else list(choices.all_barred)


def ghosts_of(session: Session) -> list[tuple[Posture, QColor]]:
    """Return the ghosts to draw: blue if usable, red if barred, and bolder if pointed at."""
    shown = _in_sight(session)[:MOST_GHOSTS]
    listing = session.postures.listing
    opacity = 0.09 if listing and listing.is_infinite else 0.2  # families crowd round the arm
    if session.postures.pointed:
        opacity = 0.6
    is_mixed = not all(each.barred for each in shown)
    usable = faded(session.look.colors.accent, opacity)
    barred = faded(COLLISION_COLOR, 0.4 * opacity if is_mixed else max(0.8 * opacity, 0.16))
    return [(each.joints, barred if each.barred else usable) for each in shown]


def annotate_ghosts(annotator: Annotator, session: Session) -> None:
    """Number the usable ghosts; or if there are none, mark where the barred ones collide."""
    shown = _in_sight(session)[:MOST_GHOSTS]
    if usable := [each for each in shown if not each.barred]:
        _draw_names(annotator, session, usable)
    else:
        _draw_contacts(annotator, shown)


def _draw_names(annotator: Annotator, session: Session, usable: list[Candidate]) -> None:
    listing = session.postures.listing
    has_room = sum(len(each.label) for each in usable) <= _MOST_LETTERS
    for each in usable if listing and not listing.is_infinite else ():
        if each.tag is not None:
            name = f"{each.number}  {each.label}" if has_room else each.number
            annotator.callout(each.tag, str(name).strip(), session.look.colors.accent)


def _draw_contacts(annotator: Annotator, shown: list[Candidate]) -> None:
    said = set[str]()
    for each in shown:
        if each.contact is not None:
            annotator.dot(annotator.camera.project(each.contact), 4.5, COLLISION_COLOR)
            if each.barred not in said and len(said) < _MOST_CALLOUTS:
                said.add(each.barred)
                annotator.callout(each.contact, each.barred, COLLISION_COLOR)
