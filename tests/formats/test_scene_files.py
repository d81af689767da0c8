import errno
import json
import os
import shutil
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st
from robots import ARM

import ikspark
from ikspark import (
    Closure,
    Contact,
    Cuboid,
    Frame,
    InputError,
    Options,
    Scene,
    Sphere,
    Target,
    Waypoint,
    limits,
)
from ikspark.formats.exchange.imports import import_start
from ikspark.formats.scenes.run_file import Recording, load_run, save_run
from ikspark.formats.scenes.scene_file import examples, scene_schema
from ikspark.model.items import Camera, KeptPosture

SAMPLES = Path(__file__).parents[1] / "samples"
BLOCK = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n"
GOOD = {"robot": "planar2", "targets": [{"link": "tip", "position": [0.5, 0.3, 0]}]}

number = st.floats(-100, 100)
point = st.tuples(number, number, number)
quat = st.tuples(number, number, number, st.floats(0.1, 1))
link, name = st.sampled_from(["base", "forearm", "tip"]), st.text(max_size=8)
frame = st.builds(Frame, point, quat)
cuboids = st.lists(
    st.builds(Cuboid, point, st.tuples(*[st.floats(1e-9, 9)] * 3), quat, name, st.booleans()),
    min_size=1,
    max_size=2,
)
posture = st.fixed_dictionaries(
    {}, optional={"shoulder": st.floats(-2, 2), "elbow": st.floats(-2, 2)}
)
path = st.lists(st.builds(Waypoint, point, st.none() | quat), min_size=2, max_size=2)
scenes = st.builds(
    Scene,
    st.just(ikspark.load_robot("planar2")),
    st.lists(
        st.builds(Target, link, point, st.none() | quat, frame)
        | st.builds(Target, link, point, quat, axis=st.just((1, 2, 3)), path=path),
        max_size=2,
    ),
    closures=st.lists(
        st.builds(Closure, st.sampled_from(["rigid", "ball"]), link, link, frame, frame), max_size=1
    ),
    contacts=st.lists(
        st.builds(Contact, link, st.just(0), st.just("-y"), point, number), max_size=1
    ),
    obstacles=cuboids,
    regions=cuboids,
    spheres=st.none()
    | st.lists(st.builds(Sphere, link, point, st.floats(1e-6, 1), st.booleans()), max_size=2),
    exempt_pairs=st.none() | st.lists(st.tuples(link, link), max_size=2),
    allowed_contacts=st.lists(st.tuples(link, link), max_size=2),
    base=frame,
    self_collision=st.booleans(),
    closest=st.booleans(),
    start=st.none() | posture,
    shown=st.none() | posture,
    locked=posture,
    postures=st.lists(
        st.builds(KeptPosture, name, posture, st.sampled_from(["solved", "posed"])), max_size=2
    ),
    solver=st.builds(Options, seed=st.integers(0, 99), c=st.floats(0.1, 0.9)),
    camera=st.none() | st.builds(Camera, point, point),
    description=name,
)


@pytest.fixture(scope="module")
def validator():
    jsonschema.Draft202012Validator.check_schema(schema := scene_schema())
    return jsonschema.Draft202012Validator(schema)


@given(scenes)
def test_any_scene_survives_saving_and_loading(tmp_path_factory, validator, scene):
    ikspark.save_scene(scene, file := tmp_path_factory.mktemp("scenes") / "scene.json")
    assert ikspark.load_scene(file) == scene
    validator.validate(json.loads(file.read_bytes()))


def places(data, place=()):
    yield place
    children = (
        data.items()
        if isinstance(data, dict)
        else enumerate(data)
        if isinstance(data, list)
        else ()
    )
    for key, child in children:
        yield from places(child, (*place, key))


JUNK = [
    None,
    True,
    "x",
    "",
    -1,
    0,
    1e308,
    10**400,
    float("nan"),
    [],
    {},
    [1],
    {"a": 1},
    "\0",
    "\ud800",
]


def test_any_value_replaced_by_junk_gives_a_scene_or_our_own_error(write):
    text = (SAMPLES / "scene_v1.json").read_text(encoding="utf-8")
    shutil.copy(SAMPLES / "arm.urdf", write("arm.urdf", ""))
    for number, (*parents, last) in enumerate(list(places(json.loads(text)))[1:]):
        for junk in JUNK[number % 3 :: 3]:
            holder = data = json.loads(text)
            for key in parents:
                holder = holder[key]
            holder[last] = junk
            try:
                assert isinstance(ikspark.load_scene(write("damaged.json", data)), Scene)
            except InputError as error:
                assert "damaged.json" in str(error)


@given(st.integers(0, 400), st.integers(0, 30), st.binary(max_size=5))
def test_damaged_bytes_give_a_scene_or_our_own_error(tmp_path_factory, start, length, junk):
    data, file = (
        examples()["baxter"].read_bytes(),
        tmp_path_factory.mktemp("damaged") / "scene.json",
    )
    file.write_bytes(data[:start] + junk + data[start + length :])
    try:
        assert isinstance(ikspark.load_scene(file), Scene)
    except InputError as error:
        assert "scene.json" in str(error)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"obstacels": []}, "line 13: unknown key 'obstacels'. Did you mean 'obstacles'"),
        (
            {"targets": [{"link": "tip", "positon": [0, 0, 0]}]},
            r"line 6: targets\[0\]: unknown key 'positon'. Did you mean 'position'",
        ),
        ({"targets": [{"link": "tip"}]}, "'position' is missing"),
        (
            {"targets": [{"link": "top", "position": [0, 0, 0]}]},
            r"line 4: targets\[0\]: .*no link 'top'. Did you mean 'tip'",
        ),
        ({"targets": [{"link": "tip", "position": [0, float("nan"), 0]}]}, "'position' holds NaN"),
        ({"targets": [{"link": "tip", "position": [0, 0]}]}, "position: it has too few numbers"),
        (
            {"targets": [{"link": "tip", "position": [0, "1", 0]}]},
            r"position\[1\]: it should be a number",
        ),
        (
            {"targets": [{"link": "tip", "position": [0, 0, 0], "quat_xyzw": [0, 0, 0, 0]}]},
            "'quat_xyzw' is zero",
        ),
        (
            {"obstacles": [{"center": [0, 0, 0], "size": [1, 0, 1], "name": "lid"}]},
            r"obstacles\[0\]: 'size' of 'lid' must be positive",
        ),
        (
            {"spheres": [{"link": "tip", "center": [0, 0, 0], "radius": -1}]},
            r"spheres\[0\]: 'radius' on 'tip' must be positive",
        ),
        (
            {"spheres": [{"link": "hand", "center": [0, 0, 0], "radius": 1}]},
            r"spheres\[0\]: the robot has no link 'hand'",
        ),
        (
            {"obstacles": [{"center": [0, 0, 0], "size": [1, 1, 1]}] * (limits.OBSTACLES + 1)},
            "over the limit",
        ),
        ({"locked": {"elbwo": 0}}, "Did you mean 'elbow'"),
        ({"solver": {"method": "spd"}}, "solver.method"),
        ({"robot": "sawer"}, "Did you mean 'sawyer'"),
        ({"version": 3, "new_key": 1}, "newer format version 3.*Update"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_scene_is_refused_with_the_place_and_the_cause(write, change, words):
    with pytest.raises(InputError, match=rf"bad\.json, .*{words}"):
        ikspark.load_scene(write("bad.json", GOOD | change))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ('{"robot": "pla', "truncated"),
        ("[" * 5000, "nested"),
        ('{"a": 1, "a": 2}', "twice"),
    ],
    ids=range(4),
)
def test_malformed_json_is_refused(write, text, words):
    with pytest.raises(InputError, match=rf"bad\.json.*{words}"):
        ikspark.load_scene(write("bad.json", text))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_scenes_as_people_save_them(write, encoding):
    text = "\r\n" + json.dumps(
        GOOD | {"description": "épaule"}, indent=1, ensure_ascii=False
    ).replace("\n", "\r\n")
    assert ikspark.load_scene(write("a.json", text.encode(encoding))) == ikspark.load_scene(
        write("b.json", text)
    )


def test_a_scene_moves_with_its_robot(write, tmp_path):
    scene = Scene(ikspark.load_robot(write("old/robots/arm.urdf", ARM)), [])
    ikspark.save_scene(scene, write("old/scenes/s.json", ""))
    (tmp_path / "old").rename(tmp_path / "new")
    assert ikspark.load_scene(tmp_path / "new/scenes/s.json").robot.digest == scene.robot.digest


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege there")
@pytest.mark.parametrize("robot_by", ["link", "deep/real"])
@pytest.mark.parametrize("scene_by", ["link", "deep/real"])
def test_paths_are_saved_short_through_symbolic_links(write, tmp_path, robot_by, scene_by):
    real = write("deep/real/arm.urdf", ARM).parent
    (tmp_path / "link").symlink_to(real)
    (real / "parts").symlink_to(write("elsewhere/block.obj", BLOCK).parent)
    block = ikspark.Mesh((2, 0, 0), str(tmp_path / robot_by / "parts/block.obj"))
    scene = Scene(ikspark.load_robot(tmp_path / robot_by / "arm.urdf"), [], obstacles=[block])
    ikspark.save_scene(scene, tmp_path / scene_by / "s.json")
    saved = json.loads((real / "s.json").read_text())
    assert (saved["robot"], saved["obstacles"][0]["file"]) == ("arm.urdf", "parts/block.obj")


@pytest.mark.parametrize(
    ("key", "advice"),
    [
        ("quat_wxyz", "w goes last"),
        ("wxyz", "w goes last"),
        ("orientation", "with w last"),
        ("rpy", "Convert it to a quaternion"),
        ("position_mm", "in metres"),
    ],
)
def test_a_key_of_another_convention_is_not_merely_to_be_renamed(write, key, advice):
    target = {"link": "tip", "position": [0.5, 0, 0], key: [1, 0, 0, 0]}
    with pytest.raises(ikspark.InputError, match=advice):
        ikspark.load_scene(write("s.json", {"robot": "planar2", "targets": [target]}))


@pytest.mark.parametrize(("call", "number"), [("fsync", errno.ENOSPC), ("replace", errno.EACCES)])
def test_a_failed_write_leaves_the_old_file_whole(write, monkeypatch, call, number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    file = write("scene.json", "the old file")
    monkeypatch.setattr(os, call, fail)
    with pytest.raises(ikspark.IksparkError, match=rf"scene\.json.*{os.strerror(number)}"):
        ikspark.save_scene(ikspark.load_scene("planar2"), file)
    assert file.read_text() == "the old file" and os.listdir(file.parent) == ["scene.json"]


@pytest.mark.parametrize("refusals", [1, 99])
def test_a_file_that_windows_says_is_in_use_is_tried_again(write, monkeypatch, refusals):
    file, replace, tries = write("scene.json", "old"), os.replace, []

    def busy(*paths):
        tries.append(paths)
        if len(tries) > refusals:
            return replace(*paths)
        error = PermissionError(errno.EACCES, "in use")
        error.winerror = 32
        raise error

    monkeypatch.setattr(os, "replace", busy)
    scene = ikspark.load_scene("planar2")
    if refusals == 1:
        ikspark.save_scene(scene, file)
        assert ikspark.load_scene(file) == scene
    else:
        with pytest.raises(ikspark.IksparkError, match="another program has it open"):
            ikspark.save_scene(scene, file)
        assert file.read_text() == "old"


def test_the_published_schema_is_current_and_fits_the_examples():
    published = json.loads((SAMPLES.parents[1] / "docs/scene.schema.json").read_text())
    assert published["properties"].keys() == scene_schema()["properties"].keys()
    for name, model in scene_schema()["$defs"].items():
        assert published["$defs"][name]["properties"].keys() == model["properties"].keys()
    validator = jsonschema.validators.validator_for(published)(published)
    for file in (*examples().values(), SAMPLES / "scene_v1.json"):
        validator.validate(json.loads(file.read_bytes()))
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(GOOD | {"obstacels": []}, published)


def test_a_run_replays_as_it_was_and_a_false_verdict_in_it_is_refused(tmp_path):
    scene = ikspark.load_scene("sawyer_workcell")
    *iterates, result = ikspark.iterate(scene, shortcuts=False)
    save_run(Recording(scene, tuple(iterates), result), file := tmp_path / "a.ikrun")
    again = load_run(file)
    assert (again.scene, again.result.joints) == (scene, result.joints)
    assert again.result.words == result.words
    assert repr(again.iterates) == repr(tuple(iterates))
    data = json.loads(file.read_text())
    data["result"]["joints"]["right_j0"] += 0.1
    file.write_text(json.dumps(data))
    with pytest.raises(InputError, match="no longer holds"):
        load_run(file)


def test_a_scene_of_version_2_opens_whole(tmp_path):
    scene = ikspark.load_scene(SAMPLES / "scene_v2.json")
    assert scene.uses_shapes and scene.spheres and not scene.robot.uses_soft_limits
    assert scene.robot.link_shapes == (("upper", "none"),)
    ikspark.save_scene(scene, tmp_path / "again.json")
    assert ikspark.load_scene(tmp_path / "again.json") == scene


@pytest.mark.parametrize(("version", "collision"), [(1, "spheres"), (2, "shapes"), (0, "shapes")])
@pytest.mark.parametrize(
    "listed",
    [
        {"spheres": [{"link": "tip", "center": [0, 0, 0], "radius": 0.1}]},
        {"regions": [{"center": [0, 0, 0], "size": [3, 3, 3]}]},
    ],
)
def test_only_version_1_takes_a_list_of_spheres_for_the_robot(write, version, collision, listed):
    data = {"robot": "planar2", "targets": [], **listed} | ({"version": version} if version else {})
    scene = ikspark.load_scene(file := write("s.json", data))
    ikspark.save_scene(scene, file)
    assert scene.collision == ikspark.load_scene(file).collision == collision


class TestFormatVersion1:
    """Files that users may have stored. Samples are never edited: a new version gets new ones."""

    def test_scene(self, tmp_path):
        scene = ikspark.load_scene(SAMPLES / "scene_v1.json")
        stored = json.loads((SAMPLES / "scene_v1.json").read_bytes())
        ikspark.save_scene(scene, tmp_path / "again.json")
        again = json.loads((tmp_path / "again.json").read_bytes())
        paths = {"robot", "mesh_folders", "version"}
        assert {k: v for k, v in stored.items() if k not in paths} == {
            k: again[k] for k in stored.keys() - paths
        }

    def test_certificates(self):
        entries = json.loads((SAMPLES / "certificates_v1.json").read_bytes())
        for entry in entries:
            assert (
                ikspark.verify(
                    ikspark.load_scene(SAMPLES / entry["scene"]), entry["certificate"]
                ).kind
                == entry["kind"]
            )
        assert len(entries) == 7

    def test_run(self):
        run = load_run(SAMPLES / "run_v1.ikrun")
        assert run.result.status == "solved" and run.iterates[0].delta.shape == (
            8,
            len(run.iterates[0].regions),
        )

    def test_postures(self):
        scene, _ = import_start(ikspark.load_scene("planar2"), SAMPLES / "postures_v1.json")
        assert scene.start == {"shoulder": 0.25, "elbow": -1.5}


def test_a_run_and_a_certificate_of_version_2_still_hold():
    run = load_run(SAMPLES / "run_v2.ikrun")
    certificate = json.loads((SAMPLES / "certificate_v2.json").read_bytes())
    assert run.result.remedies and ikspark.verify(run.scene, certificate) == run.result.proof


@pytest.mark.parametrize("name", ["run_v1.ikrun", "run_v2.ikrun"])
def test_a_run_that_stored_a_finished_sentence_says_the_same(name):
    stored = json.loads((SAMPLES / name).read_bytes())["result"]
    result = load_run(SAMPLES / name).result
    assert (result.headline, result.message) == (stored["headline"], stored["message"])


def test_a_run_of_version_3_keeps_the_parts_of_its_message():
    result = load_run(SAMPLES / "run_v3.ikrun").result
    assert result.status == "closest" and result.proof.kind == "reach"
    assert "(cost " in result.message and "cost" not in result.words.line


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_scene_is_read_as_any_editor_saves_it(write, encoding):
    mark = "" if encoding == "cp1252" else "\ufeff"
    text = mark + '{"robot": "planar2", "targets": [], "description": "Säule"}'
    assert ikspark.load_scene(write("s.json", text.encode(encoding))).description == "Säule"
