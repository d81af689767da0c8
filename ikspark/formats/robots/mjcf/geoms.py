"""A compiled model's geoms as the robot's shapes, its allowed collisions, and obstacles."""

from dataclasses import replace
from functools import cache
from itertools import combinations
from typing import Any

import mujoco
import numpy as np
from scipy.spatial import ConvexHull

from ikspark.errors import InputError
from ikspark.formats.robots.mjcf.bodies import Bodies, name_of
from ikspark.formats.robots.mjcf.compiling import Compiled
from ikspark.formats.robots.mjcf.tree import WORLD, Tree, pose_of, unused
from ikspark.model.items import Frame
from ikspark.model.links import Shape
from ikspark.model.obstacles import Ball, Cuboid, Cylinder, Mesh, Obstacle
from ikspark.model.robot import LinkPair
from ikspark.model.transforms import Array, apply, pose_matrix, vec3

_TYPES = mujoco.mjtGeom
_GROUND = int(_TYPES.mjGEOM_PLANE), int(_TYPES.mjGEOM_HFIELD)
_DRAWN_GROUPS = 3  # MuJoCo's viewer shows the groups 0 to 2
_DEFAULT_GREY = (0.5, 0.5, 0.5, 1.0)
_WIDEST_PLANE = 25.0  # metres from its middle, under a robot that can drive anywhere


def tested_pairs(model: Any) -> Array:
    """Return the (geoms, geoms) table of the pairs that MuJoCo tests for contact."""
    tested = (model.geom_contype[:, None] & model.geom_conaffinity) != 0
    bodies, rigid = model.geom_bodyid, model.body_weldid[model.geom_bodyid]
    tested = (tested | tested.T) & (rigid[:, None] != rigid)
    if not model.opt.disableflags & int(mujoco.mjtDisableBit.mjDSBL_FILTERPARENT):
        is_parent = (model.body_weldid[model.body_parentid[rigid]][:, None] == rigid) & (rigid > 0)
        tested &= ~(is_parent | is_parent.T)
    for signature in model.exclude_signature:
        is_excluded = (bodies == signature >> 16)[:, None] & (bodies == signature & 0xFFFF)
        tested &= ~(is_excluded | is_excluded.T)
    tested[model.pair_geom1, model.pair_geom2] = tested[model.pair_geom2, model.pair_geom1] = True
    return tested & ~bool(model.opt.disableflags & int(mujoco.mjtDisableBit.mjDSBL_CONTACT))


def _hull(points: Array) -> tuple[Array, Array]:
    """Return the convex hull's vertices, and its triangles turned outwards."""
    hull = ConvexHull(points)
    a, b, c = points[hull.simplices.T]
    is_inward = (np.cross(b - a, c - a) * hull.equations[:, :3]).sum(axis=1) < 0
    faces = np.where(is_inward[:, None], hull.simplices[:, ::-1], hull.simplices)
    used, faces = np.unique(faces, return_inverse=True)
    return points[used], faces.reshape(-1, 3)


@cache
def _round_unit_sphere() -> tuple[Array, Array]:
    """Return a polyhedron that holds the unit sphere, and stands off it by about 0.1%."""
    from trimesh.creation import icosphere

    mesh = icosphere(4)
    inner_radius = (mesh.triangles_center * mesh.face_normals).sum(axis=1).min()
    return np.array(mesh.vertices) / inner_radius, np.array(mesh.faces)


class Geoms:
    """Puts the shapes on the links of `tree`.

    MuJoCo's rules are for geoms and ours for links. So where the geoms of one body meet different
    things, each further set gets a link of its own, which is called "body/geom".

    Attributes:
        exempt_pairs: The pairs of links that MuJoCo never tests.
        enabled_pairs: Those that a <pair> names.
        obstacles: The geoms outside the robot that it can hit, where `qpos0` has them.
        obstacle_contacts: The pairs of a link and an obstacle that MuJoCo never tests.
    """

    def __init__(self, compiled: Compiled, bodies: Bodies, tree: Tree) -> None:
        self._compiled, self._tree, model = compiled, tree, compiled.model
        self._model, self._tested = model, tested_pairs(model)
        self._hulls: dict[int, tuple[Array, Array]] = {}
        paired = np.isin(np.arange(model.ngeom), [model.pair_geom1, model.pair_geom2])
        self._is_solid = (model.geom_contype | model.geom_conaffinity).astype(bool) | paired
        self._geoms_of: dict[str, list[int]] = {}
        for body in bodies.of_robot:
            self._add_body(body)
        is_own = np.isin(model.geom_bodyid, bodies.of_robot)
        is_obstacle = ~is_own & self._tested[is_own].any(axis=0)
        with_obstacles = model.geom_bodyid[is_obstacle & (model.geom_bodyid > 0)]
        self._add_scenery(~is_own & ~is_obstacle & ~np.isin(model.geom_bodyid, with_obstacles))
        shaped = [name for name, link in tree.links.items() if link.visuals or link.collisions]
        own = {link: self._geoms_of.get(link, []) for link in shaped}
        self.exempt_pairs: tuple[LinkPair, ...] = tuple(
            (a, b) for a, b in combinations(shaped, 2) if not self._tested[own[a]][:, own[b]].any()
        )
        link_of = {geom: link for link, geoms in own.items() for geom in geoms}
        self.enabled_pairs: tuple[LinkPair, ...] = tuple(
            (link_of[a], link_of[b])
            for a, b in zip(model.pair_geom1, model.pair_geom2, strict=True)
            if a in link_of and b in link_of and self._tested[a, b]
        )
        self.obstacles: list[Obstacle] = []
        self.obstacle_contacts: list[tuple[str, str]] = []
        for geom in np.flatnonzero(is_obstacle).tolist():
            name = unused(
                self._name_of(geom), {*tree.links, *(item.name for item in self.obstacles)}
            )
            self.obstacles += [replace(solid, name=name) for solid in self._obstacle(geom)]
            spared = (k for k in shaped if not self._tested[geom, own[k]].any())
            self.obstacle_contacts += [(link, name) for link in spared]

    def _name_of(self, geom: int) -> str:
        model, body = self._model, self._model.geom_bodyid[geom]
        return str(model.geom(geom).name or (body and model.body(body).name) or f"geom{geom}")

    def _add_body(self, body: int) -> None:
        tree, link = self._tree, self._tree.body_links[body]
        geoms = np.flatnonzero(self._model.geom_bodyid == body).tolist()
        visuals = tuple(self._shape(geom) for geom in geoms if self._is_drawn(geom))
        tree.links[link] = replace(tree.links[link], visuals=visuals)
        alike: dict[bytes, list[int]] = {}
        for geom in filter(self._is_solid.__getitem__, geoms):
            alike.setdefault(self._tested[geom].tobytes(), []).append(geom)
        for number, members in enumerate(sorted(alike.values(), key=len, reverse=True)):
            wanted = f"{link}/{name_of(self._model, 'geom', members[0])}"
            name = tree.add_frame(wanted, link, np.eye(4)) if number else link
            collisions = tuple(self._shape(geom, as_hull=True) for geom in members)
            tree.links[name] = replace(tree.links[name], collisions=collisions)
            self._geoms_of[name] = members

    def _add_scenery(self, is_scenery: Array) -> None:
        """Draw on the world's link what is still, opaque and hits nothing: a linkage's frame."""
        model = self._model
        is_still = model.body_weldid[model.geom_bodyid] == 0
        is_bounded = ~np.isin(model.geom_type, _GROUND)
        chosen = np.flatnonzero(is_scenery & is_still & is_bounded).tolist()
        geoms = [geom for geom in chosen if self._is_drawn(geom) and self._color(geom)[3] == 1]
        visuals = tuple(replace(self._shape(k), origin=self._world_pose(k)) for k in geoms)
        self._tree.links[WORLD] = replace(self._tree.links[WORLD], visuals=visuals)

    def _is_drawn(self, geom: int) -> bool:
        return bool(self._model.geom_group[geom] < _DRAWN_GROUPS and self._color(geom)[3] > 0)

    def _color(self, geom: int) -> tuple[float, ...]:
        own, material = tuple(self._model.geom_rgba[geom].tolist()), self._model.geom_matid[geom]
        is_default = material >= 0 and own == _DEFAULT_GREY
        return tuple(self._model.mat_rgba[material].tolist()) if is_default else own

    def _world_pose(self, geom: int) -> Array:
        data = self._compiled.data
        return pose_matrix(data.geom_xpos[geom], data.geom_xmat[geom].reshape(3, 3))

    def _shape(self, geom: int, *, as_hull: bool = False) -> Shape:
        """Return a geom in its body's frame. MuJoCo collides a mesh by its convex hull."""
        model, kind, mesh = self._model, self._model.geom_type[geom], self._model.geom_dataid[geom]
        (x, y, z), origin = (
            model.geom_size[geom].tolist(),
            pose_of(model.geom_pos[geom], model.geom_quat[geom]),
        )
        shape = Shape("mesh", origin, (1.0, 1.0, 1.0), self._name_of(geom), color=self._color(geom))
        if kind in _GROUND:
            what = "plane" if kind == _TYPES.mjGEOM_PLANE else "height field"
            raise InputError(f"IKSPARK cannot express the {what} '{shape.mesh_name}'.")
        if lost := self._compiled.lost_meshes.get(mesh):
            return replace(shape, mesh_name=lost)
        if kind == _TYPES.mjGEOM_BOX:
            return replace(shape, kind="box", size=(2 * x, 2 * y, 2 * z))
        if kind == _TYPES.mjGEOM_SPHERE:
            return replace(shape, kind="sphere", size=(x,))
        if kind == _TYPES.mjGEOM_CAPSULE:
            return replace(shape, kind="capsule", size=(x, 2 * y))
        if kind == _TYPES.mjGEOM_CYLINDER:
            return replace(shape, kind="cylinder", size=(x, 2 * y))
        if kind == _TYPES.mjGEOM_ELLIPSOID:
            vertices, faces = _round_unit_sphere()
            return replace(shape, triangles=(vertices * (x, y, z), faces))
        triangles = self._triangles(mesh, as_hull and kind == _TYPES.mjGEOM_MESH)
        return replace(shape, mesh_name=name_of(model, "mesh", mesh), triangles=triangles)

    def _triangles(self, mesh: int, as_hull: bool) -> tuple[Array, Array]:
        """Take them from the compiled model, which has moved each mesh to its centre of mass."""
        model = self._model
        vertices = model.mesh_vert[model.mesh_vertadr[mesh] :][: model.mesh_vertnum[mesh]]
        faces = model.mesh_face[model.mesh_faceadr[mesh] :][: model.mesh_facenum[mesh]]
        if not as_hull:
            return vertices.astype(float), faces.astype(int)
        if mesh not in self._hulls:
            if (start := model.mesh_graphadr[mesh]) >= 0:  # `maxhullvert` may have left some out
                count = model.mesh_graph[start]
                vertices = vertices[model.mesh_graph[start + 2 + count :][:count]]
            self._hulls[mesh] = _hull(vertices.astype(float))
        return self._hulls[mesh]

    def _obstacle(self, geom: int) -> list[Obstacle]:
        pose = self._world_pose(geom)
        centre, quat = Frame.of(pose).position, Frame.of(pose).quat_xyzw
        if self._model.geom_type[geom] == _TYPES.mjGEOM_PLANE:
            return [self._half_space(pose)]
        shape = self._shape(geom, as_hull=True)
        if shape.kind == "box":
            return [Cuboid(centre, vec3(shape.size), quat)]
        if shape.kind == "sphere":
            return [Ball(centre, shape.size[0])]
        if shape.kind != "mesh":
            radius, length = shape.size
            ends = [(0, 0, -length / 2), (0, 0, length / 2)] if shape.kind == "capsule" else []
            caps = [Ball(vec3(apply(pose, end)), radius) for end in ends]
            return [Cylinder(centre, radius, length, quat), *caps]
        if shape.triangles is None:
            raise InputError(f"the mesh '{shape.mesh_name}' of an obstacle cannot be read.")
        vertices, faces = (tuple(map(tuple, rows.tolist())) for rows in shape.triangles)
        return [Mesh(centre, quat_xyzw=quat, vertices=vertices, faces=faces)]

    def _half_space(self, pose: Array) -> Cuboid:
        """Return a box that fills as much of the space under a plane as the robot can reach.

        It is not drawn, since it would dwarf the robot.
        """
        model = self._model
        own = [geom for geoms in self._geoms_of.values() for geom in geoms]
        extent = (np.linalg.norm(model.geom_pos[own], axis=1) + model.geom_rbound[own]).max()
        half = float(np.ceil(10 * min(self._tree.longest_chain + extent, _WIDEST_PLANE)) / 10)
        normal = pose[:3, 2]
        centre = (normal @ pose[:3, 3] - half / 2) * normal
        return Cuboid(
            vec3(centre), (2 * half, 2 * half, half), Frame.of(pose).quat_xyzw, hidden=True
        )
