"""What MuJoCo itself says of a posture."""

import mujoco
import numpy as np


def posed(model, posture):
    """MuJoCo's data with our joint values put into qpos by name, and the rest at qpos0."""
    data = mujoco.MjData(model)
    for number in range(model.njnt):
        name, qpos = model.joint(number).name or f"joint{number}", data.joint(number).qpos
        if name in posture:
            qpos[:] = np.roll(posture[name], 1)
        elif f"{name}_turn" in posture:
            qpos[:3] = [posture[f"{name}_{axis}"] for axis in "xyz"]
            qpos[3:] = np.roll(posture[f"{name}_turn"], 1)
    mujoco.mj_fwdPosition(model, data)
    return data


def frame(model, data, name):
    """The (4, 4) pose of a body or, failing that, of a site."""
    is_body = mujoco.mj_name2id(model, mujoco.mjtObj.mjOBJ_BODY, name) >= 0
    item, pose = data.body(name) if is_body else data.site(name), np.eye(4)
    pose[:3, :3], pose[:3, 3] = item.xmat.reshape(3, 3), item.xpos
    return pose


def breaches(data, kind):
    """The largest violation of the constraints whose type's name holds that word."""
    kinds = [mujoco.mjtConstraint(k).name for k in data.efc_type]
    return max(
        (abs(x) for x, name in zip(data.efc_pos, kinds, strict=True) if kind in name), default=0
    )


def collisions(model, data):
    """The pairs of bodies that overlap."""
    overlaps = (contact.geom for contact in data.contact if contact.dist < -1e-6)
    return {frozenset(model.body(k).name for k in model.geom_bodyid[pair]) for pair in overlaps}


def assert_solves(model, scene, posture, may_touch=()):
    data = posed(model, posture)
    for target in scene.targets:
        tool = frame(model, data, target.link) @ target.offset.pose
        columns = slice(0 if target.quat_xyzw else 3, 4)
        assert np.abs(tool - target.pose)[:, columns].max() < 1e-5
    assert breaches(data, "EQUALITY") < 1e-5
    assert breaches(data, "LIMIT") < 1e-9
    assert collisions(model, data) <= set(map(frozenset, may_touch))
