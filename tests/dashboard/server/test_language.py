"""Each visitor is answered in their own language."""

import datetime as dt
from types import SimpleNamespace

import pytest

from dashboard.components.wording import without_date
from dashboard.server import live
from dashboard.server.datasets import get_dataset
from dashboard.server.settings import Settings, configure
from engine.errors import InputError
from engine.i18n import speaking
from engine.network.lookup import stations_called
from engine.parameters import Parameters


def test_the_browser_picks_and_nothing_stays_for_the_next_visitor(client):
    visitor = client()
    for accepted, german in {"de-CH,en;q=0.8": True, "": False, "fr,de;q=0.5,en;q=0.4": True, "de;q=0": False}.items():
        page, layout, script = (
            visitor.get(path, headers={"Accept-Language": accepted}) for path in ("/", "/_dash-layout", "/preamble.js")
        )
        assert ['lang="de"' in page.text, "Seiten" in layout.text, "Abbrechen" in script.text] == [german] * 3
        assert all(answer.cache_control.no_store for answer in (page, layout, script))


def test_the_switch_overrides_the_browser_even_before_the_password(client):
    visitor, english = client(prefix="/turnout", password="word"), {"Accept-Language": "en"}
    assert 'href="?train=T%201&amp;language=de"' in visitor.get("/turnout/risk?train=T%201", headers=english).text
    assert visitor.get("/turnout/risk?train=T%201&language=de").location == "/turnout/risk?train=T%201"
    asked = visitor.get("/turnout/risk", headers=english)
    assert (asked.status_code, "Anmelden" in asked.text) == (401, True)
    assert visitor.get("/turnout/healthz").json["status"] == "ok"


def test_a_feeds_failure_is_told_to_each_in_their_language(unchanging_railway, tmp_path):
    configure(settings := Settings(dataset=unchanging_railway, realtime_file=tmp_path / "gone.pb"))
    for language, words in (("de", "Die Echtzeitdatei"), ("en", "The real-time file")):
        with speaking(language):
            assert live.current_feed(settings, get_dataset(None)).failure.startswith(words)


def test_pydantics_faults_are_translated():
    with speaking("de"), pytest.raises(InputError) as caught:
        Parameters().updated({"hard_limit": 0, "max_transfers": "x", "crowding": [[1, 1], [0, 0]]})
    assert caught.value.problems == (
        "hard_limit = 0: Der Wert muss größer als 0.0 sein.",
        "crowding = [[1, 1], [0, 0]]: Anteile und Faktoren müssen steigen, wie in [[0.65, 0.2], [1.0, 1.0]].",
        "max_transfers = 'x': Geben Sie eine ganze Zahl an.",
    )
    assert "max_transfers = 'x': Input should be a valid integer" in str(caught.value)


@pytest.mark.parametrize("name", ["Rail, 10 March 2026", "Rail (2026-03-10)", "Rail_20260310", "10.3.2026 Rail"])
def test_the_header_has_the_date_once(name):
    assert [without_date(name, dt.date(2026, 3, day)) for day in (10, 11)] == ["Rail", name]


@pytest.mark.parametrize(
    ("published", "typed"), [("Göttingen", "Goettingen"), ("Göttingen", "Gottingen"), ("Goettingen", "Göttingen")]
)
def test_an_umlaut_is_found_however_it_is_typed(published, typed):
    assert stations_called(SimpleNamespace(index={}, names=("Kassel", published)), typed) == [1]
