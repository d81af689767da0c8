"""Robots by name. Downloads come from a folder of the test's own."""

import pytest

import ikspark
from ikspark import InputError
from ikspark.cli.main import main
from ikspark.formats.robots import catalogue
from ikspark.formats.robots.loading import bundled_robots

NAME = "menagerie:kinova_gen3"


def test_a_menagerie_robot_is_downloaded_once_and_saved_by_name(menagerie, tmp_path):
    seen = []
    assert catalogue.bytes_to_download(NAME) == menagerie.stat().st_size
    catalogue.file_of(NAME, lambda done, total: seen.append(done / total))
    assert seen[-1] == 1 and not catalogue.bytes_to_download(NAME)
    menagerie.unlink()
    assert main(["new", NAME, str(tmp_path / "scene.json")]) == 0
    assert f'"robot": "{NAME}"' in (tmp_path / "scene.json").read_text()
    assert ikspark.solve(ikspark.load_scene(tmp_path / "scene.json")).status == "solved"
    assert [item.name for item in ikspark.load_robot(f"{NAME}/scene").obstacles] == ["floor"]


@pytest.mark.parametrize(("content", "words"), [(None, "not found"), (b"cut", "does not match")])
def test_a_failed_download_says_why_and_leaves_nothing(menagerie, content, words):
    menagerie.write_bytes(content) if content else menagerie.unlink()
    with pytest.raises(catalogue.NotFetched, match=f"Kinova Gen3 could not be fetched.*{words}"):
        ikspark.load_robot(NAME)
    assert catalogue.bytes_to_download(NAME)


@pytest.mark.parametrize(
    ("name", "meant"),
    [("menagerie:cassie", "agility_cassie"), ("gallery:pnada", "panda"), (f"{NAME}/sene", "scene")],
)
def test_a_wrong_name_is_answered_with_the_right_one(menagerie, name, meant):
    with pytest.raises(InputError, match=f"Did you mean '{meant}'"):
        ikspark.load_robot(name)


def test_the_list_is_whole_and_can_be_searched(capsys):
    names = [entry.reference for entry in catalogue.entries()]
    assert len(set(names)) == len(names) and set(bundled_robots()) <= set(names)
    assert all(catalogue.file_of(name).is_file() for name in names if name.startswith("gallery:"))
    assert main(["robots", "AGILITY", "biped"]) == 0
    assert capsys.readouterr().out.split() == [
        "menagerie:agility_cassie",
        "Agility",
        "Robotics",
        "biped",
        "MIT",
    ]
