"""Obstacles of every shape, held things and changed limits in scene files."""

import pytest
import trimesh

import ikspark
from ikspark import Attached, Ball, Cylinder, InputError, Mesh, Scene, Target, Tolerance

SCENE = {"robot": "planar2", "targets": [{"link": "tip", "position": [0.5, 0.3, 0]}]}


def test_a_cell_is_saved_and_read_back_whole_also_after_its_folder_has_moved(tmp_path):
    (folder := tmp_path / "cell").mkdir()
    trimesh.creation.box((1, 1, 1)).export(folder / "crate.stl")
    listed = Mesh((0, 2, 0), vertices=[(0, 0, 0), (1, 0, 0), (0, 1, 0)], faces=[(0, 1, 2)])
    scene = Scene(
        ikspark.load_robot("planar2").with_limits({"elbow": (-3, 2.6)}),
        [Target("tip", (0.5, 0.3, 0), tolerance=Tolerance(0.01))],
        obstacles=[
            Cylinder((1, 1, 0), 0.1, 0.2),
            Ball((2, 0, 0), 0.1),
            Mesh((0, -2, 0), str(folder / "crate.stl"), (0.1, 0.1, 0.1)),
            listed,
        ],
        attached=[Attached("tip", Ball((0, 0, 0.1), 0.02, name="pea"))],
        margin=0.01,
        collision="shapes",
    )
    ikspark.save_scene(scene, folder / "scene.json")
    assert ikspark.load_scene(folder / "scene.json") == scene
    folder.rename(tmp_path / "moved")
    assert ikspark.solve(ikspark.load_scene(tmp_path / "moved/scene.json")).status == "solved"


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        (
            {"obstacles": [{"shape": "cylinder", "center": [0, 0, 0], "radius": 1}]},
            "'length' is missing",
        ),
        ({"obstacles": [{"center": [0, 0, 0], "radius": 1}]}, "a box has no 'radius'"),
        ({"obstacles": [{"shape": "ball", "center": [0, 0, 0], "radius": 0}]}, "must be positive"),
        ({"obstacles": [{"shape": "mesh", "center": [0, 0, 0], "file": "gone.stl"}]}, "gone.stl"),
        (
            {
                "obstacles": [
                    {
                        "shape": "mesh",
                        "center": [0, 0, 0],
                        "vertices": [[0, 0, 0]],
                        "faces": [[0, 1, 2]],
                    }
                ]
            },
            "count the 1 vertices",
        ),
        (
            {"attached": [{"link": "tipp", "center": [0, 0, 0], "size": [1, 1, 1]}]},
            "Did you mean 'tip'",
        ),
        ({"margin": -1}, "cannot be negative"),
        ({"limits": {"elbow": [1, 0]}}, "cannot have the limits"),
    ],
)
def test_a_bad_cell_is_refused_with_its_line_and_cause(write, keys, said):
    with pytest.raises(InputError, match=rf"scene\.json, line \d+: .*{said}"):
        ikspark.load_scene(write("scene.json", SCENE | keys))
