"""What is inside a mesh, however an exporter has left it."""

import numpy as np
import pytest
import trimesh
import untidy_meshes as untidy
from hypothesis import given, settings
from robots import from_text, seeds
from scipy.spatial.transform import Rotation
from untidy_meshes import HARMFUL, HARMLESS, SOLIDS, as_mesh, box, cube, turned_over

import ikspark
from ikspark.geometry.exact.mesh_solid import MeshSolid
from ikspark.geometry.exact.robot_shapes import shapes_of
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.model.transforms import apply, pose_matrix

BAND = 0.02  # blemishes and facets move a surface by less than this
TOP, BOTTOM = [10, 11], [8, 9]  # of a box's triangles


def solid_of(*shells, kind="solid"):
    return MeshSolid(*as_mesh(shells), kind)


def reading_at(solid, point=(0, 0, 0)):
    points = np.array([point], float)
    if solid.interior.certainly_holds(points)[0]:
        return "solid"
    return "doubtful" if solid.interior.may_hold(points)[0] else "free"


@settings(max_examples=3 * settings().max_examples)
@given(seeds)
def test_an_untidy_mesh_may_be_doubted_but_is_never_misread(seed):
    rng = np.random.default_rng(seed)
    known = SOLIDS[rng.choice(list(SOLIDS))]
    shells = list(known.shells)
    for blemish in rng.choice(HARMLESS + 2 * HARMFUL, rng.integers(1, 4), replace=False):
        for index in range(len(shells)) if rng.random() < 0.5 else [rng.integers(len(shells))]:
            shells[index] = blemish(shells[index], rng)
    turn = Rotation.random(None, rng).as_matrix() if rng.random() < 0.5 else np.eye(3)
    solid = solid_of(*(shell @ turn.T for shell in shells))
    points = rng.uniform(-0.55, 0.55, (60, 3))
    depth = known.depth(points)
    may = solid.interior.may_hold(points @ turn.T)
    certain = solid.interior.certainly_holds(points @ turn.T)
    assert may[depth > BAND].all() and not certain[depth < -BAND].any()
    assert solid.interior.is_doubtful or (may == certain).all()


@pytest.mark.parametrize("name", SOLIDS)
def test_harmless_blemishes_change_nothing(name):
    known, rng = SOLIDS[name], np.random.default_rng(0)
    points = rng.uniform(-0.55, 0.55, (200, 3))
    depth = known.depth(points)
    points, is_inside = points[abs(depth) > BAND], depth[abs(depth) > BAND] > 0
    for blemish in HARMLESS:
        if blemish is untidy.t_junctions and len(known.shells) > 1:
            continue  # where parts share an edge, it can be zipped up in more than one way
        interior = solid_of(*(blemish(shell, rng) for shell in known.shells)).interior
        assert (interior.may_hold(points) == is_inside).all(), blemish
        assert (interior.certainly_holds(points) == is_inside).all(), blemish
        assert not interior.is_doubtful


@pytest.mark.parametrize(
    "blemish", [untidy.shuffled, untidy.holes, untidy.two_sided, untidy.cracks]
)
def test_the_spheres_and_boxes_for_proofs_stay_out_of_a_broken_cavity(blemish):
    known, rng = SOLIDS["hollow"], np.random.default_rng(1)
    solid = solid_of(known.shells[0], blemish(known.shells[1], rng))
    balls = solid.certain_spheres
    assert (known.depth(balls[:, :3]) >= balls[:, 3] / 2 - 3e-3).all() and solid.inner_boxes
    assert all(solid.contains_ball(ball[:3], ball[3]) for ball in balls[::20])
    for pose, half in solid.inner_boxes:
        points = apply(pose, half * rng.uniform(-1, 1, (200, 3)))
        assert known.depth(points).min() > -3e-3 and solid.contains_box(pose, half)


SHELF = np.array([[[-0.3, -0.3, -0.3], [0.3, -0.3, -0.3], [0.3, 0.2, -0.2]]])
FIN = np.array([[[-0.3, -0.3, -0.3], [0.3, -0.3, -0.3], [0.3, -0.8, -0.2]]])
PARTITION = box([-0.3] * 3, [0.3] * 3)[TOP] * (1, 1, 0.5)
WALL = np.array([[[-1, -1, 0], [1, -1, 0], [1, 1, 0]], [[-1, -1, 0], [1, 1, 0], [-1, 1, 0.0]]])
READINGS = {
    "a cavity": ("free", [cube(0.4), turned_over(cube(0.3))]),
    "a cavity with a shelf on its edge": ("free", [cube(0.4), turned_over(cube(0.3)), SHELF]),
    "a cavity with a loose sheet": ("free", [cube(0.4), turned_over(cube(0.3)), PARTITION]),
    "a part in a cavity": ("solid", [cube(0.4), turned_over(cube(0.3)), cube(0.1)]),
    "a mirrored part in a cavity": (
        "doubtful",
        [cube(0.4), turned_over(cube(0.3)), turned_over(cube(0.1))],
    ),
    "a cavity that faces outwards": ("doubtful", [cube(0.4), cube(0.3)]),
    "a hollow turned inside out": ("doubtful", [turned_over(cube(0.4)), cube(0.3)]),
    "a two-sided cavity": ("doubtful", [cube(0.4), cube(0.3), turned_over(cube(0.3, 1))]),
    "a mirrored part that sticks out": ("doubtful", [cube(0.3), turned_over(cube(0.2) + 0.101)]),
    "a mirrored part that is flush": ("doubtful", [cube(0.3), turned_over(cube(0.2) + 0.1)]),
    "a room of one skin": ("doubtful", [turned_over(cube(0.3))]),
    "a block with a fin": ("solid", [cube(0.3), FIN]),
    "a block with one flipped face": ("solid", [cube(0.3)[1:], turned_over(cube(0.3)[:1])]),
    "a block with half a top": ("doubtful", [cube(0.3)[:-1]]),
    "a slab with no underside": ("doubtful", [np.delete(cube(1), BOTTOM, 0) * (1, 1, 0.05)]),
    "a bin of sheets": ("doubtful", [np.delete(cube(0.3), TOP, 0)]),
    "a deep bin of sheets": ("doubtful", [np.delete(cube(0.1), TOP, 0) * (1, 1, 8)]),
    "a bin with a loose lid": ("doubtful", [cube(0.3)[:10], WALL * 0.4 + (0, 0, 0.301)]),
    "a floor and two walls": ("free", [box([-0.4] * 3, [1.6] * 3)[[0, 1, 4, 5, 8, 9]]]),
    "a sheet": ("free", [WALL - (0, 0, 0.01)]),
}


@pytest.mark.parametrize("name", READINGS)
def test_how_the_origin_is_read(name):
    expected, shells = READINGS[name]
    assert reading_at(solid_of(*shells)) == expected


def test_a_surface_has_no_inside():
    assert reading_at(solid_of(cube(0.3), kind="surface")) == "free"


def test_nothing_thin_slips_out_between_two_triangles():
    solid = solid_of(cube(0.1))
    for half in [(2, 0, 0), (0.11, 0, 0), (0.11, 0.11, 0), (0.11, 1e-12, 1e-12), (0.11, -1, -1)]:
        assert not solid.contains_box(np.eye(4), np.array(half))
    assert not solid.contains_box(np.eye(4), np.array([np.nan, 0, 0]))
    assert not solid.contains_box(pose_matrix((0.2, 0, 0)), np.zeros(3))
    assert solid.contains_box(np.eye(4), np.array([0.09, 0, 0]))
    assert solid.contains_ball(np.array([0.1, 0, 0]), 0.0)
    for centre, radius in [(0.1, 1e-6), (0.1001, 0), (0, -1), (0.3, -1), (0, np.nan), (np.nan, 0)]:
        assert not solid.contains_ball(np.array([centre, 0, 0]), radius)


def test_a_patch_is_no_part_of_the_surface_for_a_proof():
    solid = solid_of(cube(0.1)[1:])
    in_the_hole = cube(0.1)[0].mean(axis=0)
    assert abs(solid.distances(in_the_hole[None])[0]) < 1e-12
    assert not solid.contains_ball(in_the_hole, 0.0)


def rod_in(shells, at, length=0.04, **more):
    """A rod along x on one prismatic joint, whose target leaves it no choice."""
    robot = from_text(
        f'<robot name="r"><link name="base"/><link name="rod"><collision><geometry>'
        f'<box size="{length} 0.02 0.02"/></geometry></collision></link>'
        '<joint name="j" type="prismatic"><parent link="base"/><child link="rod"/>'
        '<limit lower="-2" upper="2" effort="1" velocity="1"/></joint></robot>'
    )
    vertices, faces = as_mesh(shells)
    mesh = ikspark.Mesh((0, 0, 0), vertices=vertices, faces=faces, name="crate", **more)
    scene = ikspark.Scene(robot, [ikspark.Target("rod", (at, 0, 0))], obstacles=[mesh])
    return ikspark.solve(scene, method="sdp", restarts=0, time_limit=60)


def test_a_rod_cannot_reach_into_a_solid_through_a_hole():
    shells = [cube(0.3)[1:] + np.array([0, 0.1, -0.1])]
    assert rod_in(shells, -0.4, length=0.3).status == "undecided"
    assert rod_in(shells, -0.5, length=0.3).status == "solved"


def winding_numbers(corners, points):
    """By solid angles (Van Oosterom and Strackee), which share nothing with the product's rays."""
    found = []
    for point in points:
        a, b, c = (corners - point).transpose(1, 0, 2)
        a, b, c = (v / np.linalg.norm(v, axis=1, keepdims=True) for v in (a, b, c))
        below = 1 + (a * b + b * c + c * a).sum(axis=1)
        found.append(np.arctan2((a * np.cross(b, c)).sum(axis=1), below).sum() / (2 * np.pi))
    return np.array(found)


def test_deep_inside_every_published_collision_mesh_is_inside(reference):
    rng, seen, deep = np.random.default_rng(0), set(), 0
    for file in sorted([*reference.glob("mbm/*/*.urdf"), *reference.glob("robots/**/*.urdf")]):
        for piece in shapes_of(ikspark.load_robot(file)).pieces:
            if not isinstance(solid := piece.solid, MeshSolid) or solid in seen:
                continue
            seen.add(solid)
            corners = solid.vertices[solid.interior.faces]
            count = np.clip(200_000 // len(corners), 12, 60)
            points = solid.middle + solid.half * rng.uniform(-1, 1, (count, 3))
            winding = np.abs(winding_numbers(corners, points))
            assert solid.interior.may_hold(points[winding > 0.75]).all(), piece.link
            assert not solid.interior.certainly_holds(points[winding < 0.5]).any(), piece.link
            deep += (winding > 0.75).any()
    assert deep >= 0.9 * len(seen) > 30


def test_a_doubtful_mesh_gives_no_verdict_and_is_named_with_its_remedy():
    two_sided = [cube(0.3), turned_over(cube(0.3))]
    result = rod_in(two_sided, 0)
    assert result.status == "undecided" and "inside the mesh 'crate'" in result.message
    assert any("'crate'" in notice and "surface_only" in notice for notice in result.notices)
    as_room = rod_in(two_sided, 0, surface_only=True)
    assert as_room.status == "solved" and not as_room.notices


def test_a_repeated_face_changes_no_verdict_and_brings_no_notice():
    result = rod_in([cube(0.3), cube(0.3)], 0)
    assert result.status == "infeasible" and not result.notices


def test_a_box_with_no_top_is_a_bin_only_if_the_scene_says_so():
    shell = np.delete(cube(0.3), TOP, 0)
    result = rod_in([shell], 0)
    assert result.status == "undecided" and "'surface_only'" in result.message
    assert rod_in([shell], 0, surface_only=True).status == "solved"


def test_a_room_that_faces_outwards_is_pointed_out():
    assert "solid block round the robot" in rod_in([cube(1.0)], 0).message


def test_a_part_that_a_files_own_transform_mirrors_is_still_solid(tmp_path):
    scene = trimesh.Scene()
    scene.add_geometry(trimesh.creation.box((1, 1, 1)), transform=np.diag([-1, 1, 1, 1.0]))
    scene.export(file := tmp_path / "mirrored.glb")
    assert reading_at(obstacle_solid(ikspark.Mesh((0, 0, 0), str(file)))) == "solid"


@settings(max_examples=settings().max_examples // 3)
@given(seeds)
def test_any_jumble_of_triangles_gets_a_consistent_reading(seed):
    rng = np.random.default_rng(seed)
    vertices = rng.integers(0, 3, (rng.integers(3, 12), 3)) * 0.1
    faces = rng.integers(0, len(vertices), (rng.integers(1, 40), 3))
    try:
        solid = MeshSolid(vertices, faces)
    except ikspark.InputError:
        assert not np.cross(*np.diff(vertices[faces], axis=1).transpose(1, 0, 2)).round(12).any()
        return
    points = np.vstack([rng.uniform(0, 0.2, (20, 3)), solid.search_spheres[:20, :3]])
    assert solid.interior.may_hold(points[solid.interior.certainly_holds(points)]).all()
    assert all(solid.contains_box(*inner) for inner in solid.inner_boxes)
