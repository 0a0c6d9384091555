import pytest

from dashboard.application import build_application
from dashboard.server.settings import Settings, configure
from tests.released.stored import copy_fixtures


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """A copy of the fixtures as the working folder, with the release's data folder as TURNOUT_HOME."""
    folder = copy_fixtures(tmp_path / "files")
    monkeypatch.chdir(folder)
    monkeypatch.setenv("TURNOUT_HOME", str(folder / "home"))
    yield folder
    configure(None)


@pytest.fixture
def client(files):
    return build_application(Settings(dataset=files / "railway")).server.test_client()
