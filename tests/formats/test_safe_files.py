"""No file is lost, whatever is saved opens again, and shared files name no folder."""

import json
import os
import sys
from dataclasses import replace

import pytest
from robots import ARM

import ikspark
from ikspark import InputError, limits
from ikspark.cli import study_command
from ikspark.cli.main import main
from ikspark.formats.text.private_paths import without_folders
from ikspark_gui.main import main as app_main

WORK = "a week of work"
SRDF = '<robot name="arm"><disable_collisions link1="base" link2="tip"/></robot>'


@pytest.fixture
def cell(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("poses.csv", "name,x,y,z\nA,0.5,0.3,0")
    targets = [{"link": "tip", "position": [0.5, 0.3, 0]}]
    return str(write("cell.json", {"robot": "planar2", "targets": targets}))


@pytest.mark.parametrize(
    "words",
    [
        ("solve", "cell.json", "--export", "out.yaml"),
        ("study", "cell.json", "poses.csv", "--export", "out.csv"),
        ("study", "cell.json", "poses.csv", "--report", "out.html"),
    ],
    ids=lambda words: words[-1],
)
def test_only_an_unedited_export_is_replaced_unasked(cell, write, capsys, words):
    file = write(words[-1], WORK)
    assert main(words) == 2 and file.read_text() == WORK and "--force" in capsys.readouterr().err
    assert main([*words, "--force"]) == main(words) == 0
    file.write_text(edited := file.read_text(encoding="utf-8") + WORK, encoding="utf-8")
    assert main(words) == 2 and file.read_text(encoding="utf-8") == edited


@pytest.mark.parametrize("name", ["arm.xml", "arm.srdf", "cell.json"])
def test_not_even_force_replaces_a_file_that_the_scene_is_made_of(write, name):
    write("arm.xml", ARM), write("arm.srdf", SRDF)
    file = write("cell.json", {"robot": "arm.xml", "srdf": "arm.srdf", "targets": []})
    scene, before = ikspark.load_scene(file), (part := file.with_name(name)).read_bytes()
    assert main(["solve", str(file), "--export", str(part), "--force"]) == 2
    with pytest.raises(InputError, match="would overwrite"):
        ikspark.export(scene, ikspark.solve(scene), part, force=True)
    if part != file:
        with pytest.raises(InputError, match="would overwrite"):
            ikspark.save_scene(scene, part)
    assert part.read_bytes() == before


def test_a_failed_report_does_not_cost_the_export(cell, tmp_path, monkeypatch, capsys):
    def full_disk(_run):
        yield "<html>"
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(study_command, "report_lines", full_disk)
    assert main(["study", cell, "poses.csv", "--report", "r.html", "--export", "v.csv"]) == 2
    assert "r.html: could not be written" in capsys.readouterr().err
    assert "solved" in (tmp_path / "v.csv").read_text() and not (tmp_path / "r.html").exists()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("words", [["solve", "planar2"], ["examples"]])
def test_a_full_disk_under_the_output_is_an_error_and_no_verdict(monkeypatch, capsys, words):
    with open("/dev/full", "w") as full:
        monkeypatch.setattr(sys, "stdout", full)
        assert main(words) == 2
    assert "No space left" in capsys.readouterr().err


@pytest.mark.parametrize("description", ["long" * 300, 7], ids=["too large", "no text"])
def test_a_scene_that_would_not_open_again_does_not_replace_one_that_does(
    cell, monkeypatch, description
):
    scene = ikspark.load_scene(cell)
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    with pytest.raises(InputError, match="could not be opened again"):
        ikspark.save_scene(replace(scene, description=description), cell)
    assert ikspark.load_scene(cell) == scene


def test_shared_files_name_no_folder(cell, write, tmp_path):
    mesh = write("My robots (old)/a.stl", "")
    text = f"2 rad/s, /no/such: {mesh}: unreadable (see '{mesh.parent / 'b.dae'}')."
    assert without_folders([text]) == ["2 rad/s, /no/such: a.stl: unreadable (see 'b.dae')."]
    lost = write("lost.json", {"robot": "lost.urdf", "targets": []})
    assert main(["solve", cell, str(lost), "--export", "all.json"]) == 2
    answers = json.loads((tmp_path / "all.json").read_text())
    assert "lost.urdf" in answers[1]["message"] and tmp_path.name not in json.dumps(answers)


@pytest.mark.parametrize(
    "option", [{"time_limit": [1]}, {"explain": "no"}, {"backend": 3}], ids=str
)
def test_an_option_of_the_wrong_type_is_bad_input(option):
    with pytest.raises(InputError, match=next(iter(option))):
        ikspark.solve(ikspark.load_scene("planar2"), **option)


def test_the_apps_command_spares_a_users_file_too(write, tmp_path, capsys):
    marks = write("marks.csv", WORK)
    assert app_main(["--grade", str(tmp_path), "--marks", str(marks)]) == 2
    assert "--force" in capsys.readouterr().err and marks.read_text() == WORK
