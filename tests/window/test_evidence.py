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


def test_one_click_moves_the_obstacle_that_blocks_the_target(app):
    app.open("ur5_bin")
    in_the_wall = replace(app.scene.targets[0], position=(0.52, -0.3, 0.08))
    patient = replace(app.scene.solver, time_limit=600)
    app.document.edit(replace(app.scene, targets=(in_the_wall,), solver=patient), "Move")
    app.settle()
    before, panel = app.scene, app.panel("proof")
    panel.setCurrentWidget(panel.remedies)
    app.settle()
    remedies = app.session.proof.explanation.remedies
    number, remedy = next((k, each) for k, each in enumerate(remedies, 1) if each.moved)
    panel.remedies.form.fields[f"Show {number}"].click()
    app.settle()
    app.press(panel.remedies.form.fields[f"Apply {number}"])
    assert app.scene.obstacles == remedy.applied_to(before).obstacles != before.obstacles
    assert app.session.solving.result.status == "solved" and app.scene.targets == before.targets
