import hashlib
import json
import os
import tarfile
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import ikspark
from ikspark.conic.budget import Budget
from ikspark.formats.scenes import overwriting
from ikspark.local.compilation import compile_now

os.environ["QT_API"] = "pyside6"
os.environ.pop("QT_QPA_PLATFORM", None)
os.environ.pop("WAYLAND_DISPLAY", None)

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("IKSPARK_EXAMPLES", "30")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


def pytest_sessionstart():
    compile_now()  # or the first tests would run the local solver uncompiled


@pytest.fixture(scope="session", autouse=True)
def clock_that_counts_work():
    """A solve's clock moves a millisecond each time it is asked whether to stop, as it is at every
    step of the conic solver. So a time limit allows the same work on any machine.
    """
    should_stop = Budget.should_stop

    def counting(budget):
        budget.looks = getattr(budget, "looks", 0) + 1
        return should_stop(budget)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Budget, "should_stop", counting)
        patch.setattr(Budget, "now", lambda budget: getattr(budget, "looks", 0) / 1000)
        yield


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """Receipts of exports and unpacked scenes stay out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        folder = tmp_path_factory.mktemp("cache")
        patch.setattr(overwriting, "user_cache_path", lambda *_, **__: folder)
        yield


@pytest.fixture(scope="session")
def reference():
    """A folder with robots/, urdf_corpus/ and cases/ of published data."""
    if not (folder := os.environ.get("IKSPARK_REFERENCE_DATA")):
        pytest.skip("IKSPARK_REFERENCE_DATA is not set")
    return Path(folder)


@pytest.fixture(autouse=True)
def no_downloads(monkeypatch):
    monkeypatch.setenv("MENAGERIE_BASE_URL", "file:///no/such/folder")
    monkeypatch.delenv("MENAGERIE_ROOT", raising=False)


@pytest.fixture
def menagerie(no_downloads, monkeypatch, tmp_path, write):
    """A folder in place of Menagerie's server. It gives its one archive, a made-up kinova_gen3."""
    import mujoco_menagerie

    robots = mujoco_menagerie.bundled().robots
    rod = '<joint axis="0 1 0"/><geom type="capsule" size=".02" fromto="0 0 0 0 0 .3"/>'
    bodies = f'<body pos="0 0 .1">{rod}<body name="hand" pos="0 0 .3">{rod}</body></body>'
    model = write("model/gen3.xml", f"<mujoco><worldbody>{bodies}</worldbody></mujoco>")
    floor = '<worldbody><geom name="floor" type="plane" size="0 0 1"/></worldbody>'
    write("model/scene.xml", f'<mujoco><include file="gen3.xml"/>{floor}</mujoco>')
    archive = write(f"server/{robots['kinova_gen3'].asset}", b"")
    with tarfile.open(archive, "w:xz") as packed:
        packed.add(model.parent, "kinova_gen3")
    content = archive.read_bytes()
    known = {"sha256": hashlib.sha256(content).hexdigest(), "download_size": len(content)}
    monkeypatch.setitem(robots, "kinova_gen3", replace(robots["kinova_gen3"], **known))
    monkeypatch.setenv("MENAGERIE_BASE_URL", archive.parent.as_uri())
    monkeypatch.setenv("MENAGERIE_CACHE_DIR", str(tmp_path / "cache"))
    return archive


@pytest.fixture
def sawyer():
    return ikspark.load_robot("sawyer")


@pytest.fixture
def write(tmp_path):
    """write(name, content) makes a file from text, bytes, or data to be stored as JSON."""

    def make(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        text = content if isinstance(content, str | bytes) else json.dumps(content, indent=1)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return make
