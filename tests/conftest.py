import json
import os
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
        patch.setattr(
            Budget, "elapsed", property(lambda budget: getattr(budget, "looks", 0) / 1000)
        )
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
