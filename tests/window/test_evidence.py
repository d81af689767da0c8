"""A verdict with no posture shows the iterate that it rests on."""

from dataclasses import replace

from PySide6.QtCore import Qt

from ikspark import Target


def test_a_proof_shows_its_relaxed_iterate_and_keeps_the_posture(app):
    target = replace(app.scene.targets[0], position=(1.7, 0.0, 0.4))
    app.document.edit(replace(app.scene, targets=(target,)), "Move")
    app.settle()
    posture = app.document.posture
    app.key(Qt.Key.Key_Return)
    app.settle()
    session = app.session
    assert session.solving.result.status == "infeasible" and app.document.posture == posture
    assert (
        session.display.shown.relaxed
        and session.display.shown.poses is app.timeline.frame.link_poses
    )
    app.key(Qt.Key.Key_S)
    assert not session.display.shown.relaxed, "links are picked on the rigid robot"
    app.key(Qt.Key.Key_Escape)
    assert session.display.shown.relaxed


def test_drawn_regions_are_named_and_discs_are_only_for_planar_robots(app):
    app.open("sawyer_workcell")
    names = list(app.view.regions.names.values())
    assert names == [region.name for region in app.scene.regions]
    assert len(app.panel("discs").table()) == 1
    app.open("planar2")
    assert len(app.panel("discs").table()) > 1


def test_conflicting_targets_are_labelled_by_their_links(app):
    hand = app.scene.targets[0]
    targets = hand, Target("right_l6", (hand.position[0], hand.position[1] + 0.4, 0.3))
    app.document.edit(replace(app.scene, targets=targets), "Move")
    app.settle()
    assert {"target of right_hand", "target of right_l6"} <= set(app.view.tags)
