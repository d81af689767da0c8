import pytest
from driver import Driver


@pytest.fixture(scope="module")
def shared_app(qapp, tmp_path_factory):
    driver = Driver(tmp_path_factory.mktemp("window"))
    yield driver
    driver.close()


@pytest.fixture
def app(shared_app, qtbot):
    """One window serves a whole file; each test begins on the Sawyer example."""
    shared_app.reset()
    yield shared_app
    assert not shared_app.errors
