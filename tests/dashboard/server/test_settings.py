import pytest

from dashboard.server.settings import Settings
from engine.errors import InputError


@pytest.mark.parametrize(
    ("stated", "demo"),
    [
        ({}, False),
        ({"host": "::1"}, False),
        ({"host": "localhost"}, False),
        ({"host": "0.0.0.0"}, True),
        ({"host": ""}, True),
        ({"host": "::", "password": "word"}, False),
        ({"proxies": 1}, True),
        ({"force_demo": True, "password": "word"}, True),
    ],
)
def test_a_public_address_without_a_password_is_a_demo(stated, demo):
    assert Settings(**stated).demo is demo


def test_flags_override_the_environment_and_empty_variables_are_unset(monkeypatch):
    for name, value in {"PORT": "9000", "TURNOUT_TIME_LIMIT": "3", "TURNOUT_PASSWORD": ""}.items():
        monkeypatch.setenv(name, value)
    settings = Settings.from_environment(port=0, time_limit=None)
    assert (settings.host, settings.port, settings.time_limit, settings.password) == ("127.0.0.1", 0, 3, None)


def test_all_wrong_settings_are_named_and_no_secret_is_shown(monkeypatch):
    monkeypatch.setenv("PORT", "eighty")
    monkeypatch.setenv("REDIS_URL", "http://:hunter2@localhost")
    with pytest.raises(InputError) as caught:
        Settings.from_environment()
    assert "PORT = 'eighty'" in str(caught.value)
    assert "REDIS_URL: write it as redis://" in str(caught.value)
    assert "hunter2" not in str(caught.value) + repr(Settings(password="hunter2", redis_url="redis://:hunter2@a"))
