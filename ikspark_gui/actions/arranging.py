"""Commands on whatever is selected, be it one thing or many. Each is one undo step."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ikspark.api.calls import solve
from ikspark.editing import edits, furniture, groups, holding, names, resting
from ikspark.editing.arranging import Body
from ikspark.editing.edits import Kind, Selection
from ikspark.model.items import Posture
from ikspark.model.phrases import length, quoted
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark_gui.actions.scene_commands import tool_frame
from ikspark_gui.state.session import Session

_SECONDS_TO_REACH = 3.0


def _things(session: Session) -> list[Selection]:
    """Return the selected solids and groups."""
    return groups.outermost(session.scene, session.document.selections)


def _unlocked(session: Session) -> list[Selection]:
    """Return the selected things that may be changed, and tell the user of the others."""
    scene, selections = session.scene, session.document.selections
    if locked := [each for each in _things(session) if groups.is_locked(scene, each)]:
        named = quoted(tuple(edits.label(scene, each) for each in locked))
        session.notices.mention(
            f"Locked, and so left alone: {named}. The padlock in the tree unlocks."
        )
    return [each for each in selections if not groups.is_locked(scene, each)]


def _body(session: Session, selections: Sequence[Selection]) -> Body:
    return Body(session.scene, session.document.posture, selections)


def _of_kind(scene: Scene, selections: Sequence[Selection], kind: Kind) -> list[Selection]:
    return [each for each in edits.solids_in(scene, selections) if each.kind == kind]


def _held(scene: Scene, selections: Sequence[Selection]) -> list[Selection]:
    attached = _of_kind(scene, selections, "attached")
    return [each for each in attached if not edits.is_tool(scene, each)]


def select_all(session: Session) -> None:
    """Select every solid but the tools, and every outermost group."""
    things = groups.children(session.scene, "")
    session.document.select(*(each for each in things if not edits.is_tool(session.scene, each)))


def can_delete(session: Session) -> bool:
    deletable = (*edits.LISTED, "waypoint", "group")
    return any(each.kind in deletable for each in session.document.selections)


def delete(session: Session) -> None:
    """Delete what is selected, but for what is locked."""
    if things := _unlocked(session):
        scene, text = (
            groups.deleted(session.scene, things),
            f"Delete {session.document.selection_name}",
        )
        session.document.edit(scene, text, edits.usual_selection(scene))


def can_duplicate(session: Session) -> bool:
    return any(
        each.kind in (*edits.SOLIDS, "sphere", "group") for each in session.document.selections
    )


def duplicate(session: Session) -> None:
    """Put copies of the selection beside it, and select them."""
    document = session.document
    scene, copies = groups.duplicated(session.scene, document.selections)
    scene = resting.set_aside(Body(scene, document.posture, copies))
    document.edit(scene, f"Duplicate {session.document.selection_name}", copies)


def can_group(session: Session) -> bool:
    return len(_things(session)) > 1


def group(session: Session) -> None:
    """Make the selected solids and groups one group."""
    scene, selections = groups.grouped(session.scene, session.document.selections)
    session.document.edit(scene, "Group", selections)


def can_ungroup(session: Session) -> bool:
    return any(t.kind == "group" or names.parent_of(session.scene, t) for t in _things(session))


def ungroup(session: Session) -> None:
    """Dissolve the selected groups; a selected solid leaves its group."""
    scene, selections = groups.ungrouped(session.scene, session.document.selections)
    session.document.edit(scene, "Ungroup", selections)


def are_locked(session: Session) -> bool:
    """Return whether every selected solid and group is locked."""
    things = _things(session)
    return bool(things) and all(groups.is_locked(session.scene, each) for each in things)


def lock(session: Session, things: Sequence[Selection], *, locked: bool) -> None:
    """Lock or unlock solids and groups."""
    scene = groups.marked(session.scene, things, locked=locked)
    session.document.edit(scene, "Lock" if locked else "Unlock")


def are_hidden(session: Session) -> bool:
    """Return whether every selected solid and group is hidden."""
    things = _things(session)
    return bool(things) and all(groups.is_hidden(session.scene, each) for each in things)


def hide(session: Session, things: Sequence[Selection], *, hidden: bool) -> None:
    """Hide or show solids and groups."""
    scene = groups.marked(session.scene, things, hidden=hidden)
    session.document.edit(scene, "Hide" if hidden else "Show")


def rename(session: Session, thing: Selection, name: str) -> None:
    """Rename a solid, a group or a waypoint, and say so if the name had to be changed."""
    scene, selection = names.renamed(session.scene, thing, name)
    session.document.edit(scene, "Rename", selection)
    if (
        thing.kind != "target"
        and name.strip()
        and (given := edits.label(scene, selection)) != name.strip()
    ):
        session.notices.mention(
            f"It is called '{given}', as '{name.strip()}' is taken or cannot be used."
        )


def can_drop(session: Session) -> bool:
    """Return whether the selection can be dropped. A held thing must be put down first."""
    body = _body(session, session.document.selections)
    return bool(body.pieces) and not _of_kind(session.scene, body.solids, "attached")


def drop(session: Session) -> None:
    """Rest the selection on what is below it."""
    body = _body(session, _unlocked(session))
    if body.pieces and resting.fall(body) is None:
        session.notices.mention("There is no obstacle behind the robot's base to rest it on.")
    session.document.edit(resting.dropped(body), f"Drop {session.document.selection_name}")


def add_furniture(session: Session, kind: str) -> None:
    """Add and select a "table", a "bin" or a "shelf"."""
    scene, selection = furniture.furnished(session.scene, session.document.posture, kind)
    session.document.edit(scene, f"Add {kind}", selection)


def mount(session: Session, mounting: resting.Mounting) -> None:
    """Stand the robot up, or put it on a wall or a ceiling."""
    scene = resting.mounted(session.scene, session.document.posture, mounting)
    session.document.edit(scene, "Mount the robot")


def mount_on_selection(session: Session, mounting: resting.Mounting) -> None:
    """Stand the robot on the selected obstacles, or hang it under them."""
    document = session.document
    scene = resting.mounted_on(session.scene, document.posture, _things(session), mounting)
    document.edit(scene, "Mount the robot", Selection("robot"))


def has_obstacles(session: Session) -> bool:
    """Return whether the selected solids are all obstacles."""
    return {each.kind for each in session.document.selected_solids} == {"obstacle"}


def can_reach_for(session: Session) -> bool:
    return has_obstacles(session) and holding.can_reach_for(session.scene)


def reach_for(session: Session) -> None:
    """Move the first target to just short of the selected obstacles."""
    scene = holding.reaching_for(_body(session, _things(session)))
    session.document.edit(scene, "Send the tool to it", Selection("target"))


def pick_up(session: Session) -> None:
    """Make the selected obstacles held things. A hand that is not at them is first sent there."""
    scene, posture = session.scene, session.document.posture
    if not (obstacles := _of_kind(scene, _unlocked(session), "obstacle")):
        return
    link, body = tool_frame(session)[0], _body(session, obstacles)
    if not (gap := holding.gap_to_hand(body, link)):
        _take(session, scene, posture, obstacles, link)
        return
    if not holding.can_reach_for(scene):
        how = "Clear the path, or end it there" if scene.waypoint_count else "Drag the target to it"
        session.notices.tell_until_edit(
            f"The hand is {length(gap)} from it. {how}, then pick it up."
        )
        return
    reaching = holding.reaching_for(body)

    def arrive(result: Result) -> None:
        if session.scene is not scene:
            return
        if result.status == "solved" and result.joints:
            _take(session, reaching, result.joints, obstacles, link)
        else:
            session.document.edit(reaching, "Send the tool to it", Selection("target"))
            session.notices.tell_until_edit("It was not picked up: the hand cannot get to it.")

    asked = replace(reaching, start=posture, closest=False)
    options: dict[str, Any] = {"time_limit": _SECONDS_TO_REACH, "postures": 1, "explain": False}
    session.tasks.run("Reaching for it…", lambda: solve(asked, **options), arrive)


def _take(
    session: Session, scene: Scene, posture: Posture, obstacles: Sequence[Selection], link: str
) -> None:
    scene, held = holding.picked_up(scene, obstacles, link, scene.robot.link_poses(posture)[link])
    scene = _allowing_the_grip(session, scene, posture, held, link)
    # The target, which carries it: to drag the thing itself would only shift it in the hand.
    session.document.edit(scene, "Pick up", edits.usual_selection(scene), posture)


def can_put_down(session: Session) -> bool:
    """Return whether the robot holds anything. A tool is not held."""
    return len(session.scene.attached) > len(session.scene.tools)


def put_down(session: Session) -> None:
    """Make the selected held things obstacles where they are; or else those picked up last."""
    scene, document = session.scene, session.document
    last = Selection("attached", len(scene.attached) - 1)
    group = edits.solid(scene, last).group
    held = (
        _held(scene, document.selections)
        or holding.last_picked_up(scene, document.earlier_scenes())
        or _held(scene, [Selection("group", group=group) if group else last])
    )
    link = edits.item(scene, held[0]).link
    scene, obstacles = holding.put_down(scene, document.posture, held)
    scene = _allowing_the_grip(session, scene, document.posture, obstacles, link)
    whole = [
        g for g in groups.children(scene, "") if set(edits.solids_in(scene, [g])) == set(obstacles)
    ]
    document.edit(scene, "Put down", whole or obstacles)


def _allowing_the_grip(
    session: Session, scene: Scene, posture: Posture, things: Sequence[Selection], link: str
) -> Scene:
    """Allow the hand to touch what it grips, or the scene would be blocked at once."""
    pairs = holding.grip_contacts(scene, posture, things, link)
    if pairs:
        links = quoted(tuple(dict.fromkeys(n for p in pairs for n in p if n in scene.robot.links)))
        session.notices.mention(
            f"It may now touch {links}. The tree lists that under Allowed contacts."
        )
    return scene.allowing(*pairs)
