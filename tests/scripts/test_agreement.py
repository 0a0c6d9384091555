"""Fed by the server, the scripts say what Python says."""

import itertools
import json
import shutil
import subprocess
from pathlib import Path

import pytest

from dashboard.components.preamble import preamble
from dashboard.components.theme import load_levels, load_scale
from dashboard.components.wording import short_station
from engine.i18n import speaking, tr, trn
from engine.network.capacities import UNLIMITED
from engine.network.lookup import fold
from tests.support.catalogue import install_catalogue

pytestmark = pytest.mark.skipif(not shutil.which("node"), reason="needs Node")


def in_the_scripts(function, cases, hard_limit=1.2):
    """The results of a function of `turnout`, given each case as its arguments."""
    program = f"""
        import {{ loadNetwork }} from "./load.js";
        await loadNetwork({{}}, {json.dumps(load_scale(hard_limit))}, {json.dumps(preamble())});
        console.log(JSON.stringify({json.dumps(cases)}.map((given) => turnout.{function}(...given))));"""
    options = {"cwd": Path(__file__).parent, "stdout": subprocess.PIPE, "encoding": "utf-8", "check": True}
    return json.loads(subprocess.run(["node", "--input-type=module"], input=program, **options).stdout)


@pytest.mark.parametrize(("language", "five_trains"), [("en", "5 trains"), ("pl", "5 pociągów")])
def test_sentences(tmp_path, monkeypatch, language, five_trains):
    install_catalogue(tmp_path, monkeypatch)
    plain = [(text, {}) for text in ("Guessed", "Left open", "Unknown")]
    plain.append(("{train} has {seats} seats.", {"train": "IC 1", "seats": 12345.5}))
    counted = [(f"{{n}} {noun}", f"{{n}} {noun}s", n) for noun in ("train", "stop") for n in (5, 0, 1, 12, 22, 10002)]
    with speaking(language):
        assert in_the_scripts("tr", plain) == [tr(text, **fields) for text, fields in plain]
        assert (plurals := in_the_scripts("trn", counted)) == [trn(*case) for case in counted]
    assert plurals[0] == five_trains


@pytest.mark.parametrize("hard_limit", [0.5, 1, 1.15])
def test_load_levels(hard_limit):
    cases = list(itertools.product(range(26), [0, 1, 20, None]))
    expected = [int(load_levels(load, UNLIMITED if seats is None else seats, hard_limit)) for load, seats in cases]
    assert in_the_scripts("desk.network.level", cases, hard_limit) == expected


def test_names():
    names = ["Frankfurt(Main)Hbf", "Hbf Nord", "Köln Hbf (tief)", "GIEẞEN Straße", "ΛΑΡΙΣ", "Łódź", "İzmir", "東京 １"]
    assert in_the_scripts("fold", [[name] for name in names]) == [fold(name) for name in names]
    assert in_the_scripts("shortStation", [[name] for name in names]) == [short_station(name, 99) for name in names]


@pytest.mark.parametrize("published", ["Göttingen", "Goettingen"])
def test_an_umlaut_is_found_however_it_is_typed(published):
    [spellings] = in_the_scripts("spellings", [[published]])
    assert {fold(typed) for typed in ("Göttingen", "Goettingen", "Gottingen")} <= set(spellings)
