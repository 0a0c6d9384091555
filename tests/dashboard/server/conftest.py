import pytest

from dashboard.application import build_application
from dashboard.server import solving
from dashboard.server.settings import Settings, configure
from tests.support.desk import write_small_railway


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """An empty data folder, empty memory and default settings for each test."""
    monkeypatch.setenv("TURNOUT_HOME", str(tmp_path / "home"))
    configure(Settings(job_processes=2))
    solving._plans.forget()
    yield tmp_path / "home"
    configure(None)


@pytest.fixture
def railway(tmp_path):
    return write_small_railway(tmp_path / "railway")


@pytest.fixture(scope="session")
def unchanging_railway(tmp_path_factory):
    return write_small_railway(tmp_path_factory.mktemp("railway") / "railway")


@pytest.fixture
def client(unchanging_railway):
    """`client(**settings)` is a visitor of a newly started app."""
    return lambda **settings: build_application(Settings(dataset=unchanging_railway, **settings)).server.test_client()
