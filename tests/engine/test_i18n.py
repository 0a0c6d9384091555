"""Sentences come in the reader's language, and all that the source holds can be translated."""

import ast
import datetime as dt
import pickle
import re
import shutil
import string
import subprocess
import sys
from pathlib import Path

import jinja2
import numpy as np
import pytest
from babel.messages import Catalog, pofile
from babel.messages.frontend import CommandLineInterface

from engine.formats import day_text, decimal, percent
from engine.i18n import CATALOGUES, by_medium, joined, languages, listing, retold, speaking, tr, trn
from tests.support.catalogue import install_catalogue
from tests.support.outside import ROOT

BIN = Path(sys.executable).parent
FOLDERS = [ROOT / "engine", ROOT / "dashboard", ROOT / "assets/js", ROOT / "sample_data/drills"]
COMMAND_LINE = r"dashboard/(cli|report)/"  # always English


def test_english_needs_no_catalogue():
    assert tr("{train} has {seats} seats.", train="{ICE}", seats=np.int32(1200)) == "{ICE} has 1,200 seats."
    assert [trn("{n} train", "{n} trains", n) for n in (0, 1, 2)] == ["0 trains", "1 train", "2 trains"]
    with speaking("../unknown"):
        assert listing("ABC", either=True) == "A, B or C"


def test_a_catalogue_gives_sentences_plurals_and_separators(tmp_path, monkeypatch):
    install_catalogue(tmp_path, monkeypatch)
    assert languages() == ["en", "pl"]
    with speaking("pl"):
        assert tr("{train} has {seats} seats.", train="IC 1", seats=12345.5) == "Miejsca w IC 1: 12\xa0345,5."
        assert [trn("{n} train", "{n} trains", n) for n in (1, 22, 5)] == ["1 pociąg", "22 pociągi", "5 pociągów"]
        assert [tr(text) for text in ("Guessed", "Left open", "Unknown")] == ["Guessed", "Left open", "Unknown"]
        assert trn("{n} stop", "{n} stops", 5) == "5 stops"
    assert trn("{n} train", "{n} trains", 5) == "5 trains"


def make_messages(folder, *variables):
    """Runs the Makefile's recipe in that folder, with this environment's Babel."""
    (folder / ".venv").mkdir(exist_ok=True)
    command = ["make", "-s", "-f", ROOT / "Makefile", "-o", ".venv/installed", f"BIN={BIN}", "messages", *variables]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    with (folder / "engine/locale/de.po").open("rb") as file:
        return {message.id: message.string for message in pofile.read_po(file) if message.id}


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_messages_finds_every_kind_of_source_and_keeps_translations(tmp_path):
    sources = {
        "pyproject.toml": (ROOT / "pyproject.toml").read_text("utf-8"),
        "engine/a.py": 'A = mark("Marked")\nB = tr("Plain"), i18n.trn("{n} bus", "{n} buses", 2)',
        "dashboard/page.html": '<p>{{ tr("Page") }}</p>',
        "dashboard/report.html.jinja": '{{ trn("{n} row", "{n} rows", 3) }}',
        "assets/js/desk/_a.js": 'turnout.tr("Dotted"); `${tr("Nested")}`; turnout.trn("{n} pin", "{n} pins", n);',
    }
    for name, text in sources.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, "utf-8")
    plurals = {("{n} bus", "{n} buses"), ("{n} row", "{n} rows"), ("{n} pin", "{n} pins")}
    assert set(make_messages(tmp_path, "NEW=de")) == {"Marked", "Plain", "Page", "Dotted", "Nested"} | plurals

    catalogue = tmp_path / "engine/locale/de.po"
    catalogue.write_text(catalogue.read_text("utf-8").replace('"Page"\nmsgstr ""', '"Page"\nmsgstr "Seite"'), "utf-8")
    (tmp_path / "engine/a.py").write_text('tr("Added")')
    updated = make_messages(tmp_path)
    assert (updated["Page"], updated["Added"], "Marked" in updated) == ("Seite", "", False)


@pytest.fixture(scope="module")
def extracted(tmp_path_factory):
    file = tmp_path_factory.mktemp("messages") / "all.pot"
    arguments = ["-q", "extract", "-F", ROOT / "pyproject.toml", "-o", file, *FOLDERS]
    CommandLineInterface().run(["pybabel", *map(str, arguments)])
    with file.open("rb") as source:
        return [message for message in pofile.read_po(source) if message.id]


def _forms(text):
    return [text] if isinstance(text, str) else list(text)


def _placeholders(text):
    return {part[1:] for part in string.Formatter().parse(text) if part[1] is not None}


def translation_faults(messages, catalogue):
    """A form for one number may spell it out: "eine Minute"."""
    for message in messages:
        if all(re.search(COMMAND_LINE, Path(file).as_posix()) for file, _ in message.locations):
            continue
        english, entry = _forms(message.id), catalogue.get(message.id)
        wanted = set().union(*map(_placeholders, english))
        optional = _placeholders("{n}") | (wanted - _placeholders(english[0])) if message.pluralizable else set()
        if not entry or _forms(entry.id) != english or not all(forms := _forms(entry.string)):
            yield f"missing: {english[0]}"
        elif entry.fuzzy:
            yield f"fuzzy: {english[0]}"
        elif _placeholders(english[-1]) != _placeholders(forms[-1]) or not all(
            _placeholders(english[0]) & _placeholders(english[-1]) - optional
            <= _placeholders(form)
            <= wanted | optional
            for form in forms
        ):
            yield f"other placeholders: {english[0]}"


@pytest.mark.parametrize("language", languages()[1:])
def test_all_that_a_browser_shows_is_translated(extracted, language):
    with (CATALOGUES / f"{language}.po").open("rb") as file:
        faults = list(translation_faults(extracted, pofile.read_po(file)))
    assert not faults, "Run `make messages`, and fill in the catalogue:\n" + "\n".join(faults)


@pytest.mark.parametrize(
    ("file", "german", "flags", "faults"),
    [
        ("engine/a.py", "Nach {station}", [], []),
        ("engine/a.py", "", [], ["missing"]),
        ("dashboard/cli/a.py", "", [], []),
        ("engine/a.py", "Nach {station}", ["fuzzy"], ["fuzzy"]),
        ("engine/a.py", "Nach {bahnhof}", [], ["other placeholders"]),
        ("engine/a.py", "Nach Hause", [], ["other placeholders"]),
    ],
)
def test_the_check_of_translations(file, german, flags, faults):
    catalogue = Catalog("de")
    message = catalogue.add("To {station}", german, [(file, 1)], flags)
    assert [fault.partition(":")[0] for fault in translation_faults([message], catalogue)] == faults


def test_kept_text_is_retold_to_each_reader():
    advice = by_medium(browser=tr("Check the spelling."), terminal="Pass --date.")
    kept = joined(tr('There is no train "{text}" on {day}.', text="{Data}", day=dt.date(2026, 3, 10)), advice)
    assert kept == 'There is no train "{Data}" on 2026-03-10. Pass --date.'
    with speaking("de"):
        german = pickle.loads(pickle.dumps(kept))
        assert german == retold(kept) == "Am 10.03.2026 gibt es keinen Zug „{Data}“. Prüfen Sie die Schreibweise."
    with speaking("en"):
        assert retold(german) == 'There is no train "{Data}" on 2026-03-10. Check the spelling.'


def test_formats():
    texts = percent(0.855, 1), decimal(1234.5, 2), day_text(dt.date(2026, 3, 10))
    assert texts == ("85.5%", "1,234.50", "Tue 10 Mar 2026")
    with speaking("de"):
        assert list(map(retold, texts)) == ["85,5\xa0%", "1.234,50", "Di., 10. März 2026"]


def test_no_message_escapes_the_extraction(extracted):
    """Babel misses calls in f-strings, and in the scripts those among another's fields. Use a variable for them."""
    found = {_forms(message.id)[0] for message in extracted}
    scripts = "".join(script.read_text("utf-8") for script in FOLDERS[2].rglob("*.js"))
    written = {ast.literal_eval(text) for text in re.findall(r'\btrn?\(\s*("(?:[^"\\]|\\.)*")', scripts)}
    for file in (file for folder in FOLDERS for file in folder.rglob("*.py")):
        calls = [call for call in ast.walk(ast.parse(file.read_bytes())) if _called(call) in ("tr", "trn", "mark")]
        written |= {call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant)}
    assert written
    assert written - found == set()


def python_faults(source):
    """What is wrong with the calls of tr, trn and mark. The scripts' calls are checked in tests/scripts."""
    tree = ast.parse(source)
    marked = {
        node.targets[0].id: node.value.args[0]
        for node in tree.body
        if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name) and _called(node.value) == "mark"
    }
    for call in ast.walk(tree):
        if (name := _called(call)) in ("tr", "trn", "mark"):
            messages = [marked.get(getattr(arg, "id", None), arg) for arg in call.args[: 1 + (name == "trn")]]
            if all(isinstance(message, ast.Constant) for message in messages):
                fields = [keyword.arg for keyword in call.keywords]
                yield from _mismatches(name, [message.value for message in messages], fields, call.lineno)
            elif name == "trn" or not isinstance(messages[0], ast.Name | ast.Attribute | ast.Subscript | ast.Call):
                yield f"line {call.lineno}: write each message as one plain string"
            elif _called(messages[0]) in ("format", "join", "replace"):
                yield f"line {call.lineno}: pass the fields to tr"


def template_faults(source):
    for call in jinja2.Environment().parse(source).find_all(jinja2.nodes.Call):
        if (name := getattr(call.node, "name", None)) in ("tr", "trn"):
            messages = call.args[: 1 + (name == "trn")]
            if all(isinstance(message, jinja2.nodes.Const) for message in messages):
                fields = [keyword.key for keyword in call.kwargs]
                yield from _mismatches(name, [message.value for message in messages], fields, call.lineno)
            else:
                yield f"line {call.lineno}: write each message as one plain string"


def _called(node):
    return getattr(node.func, "id", getattr(node.func, "attr", None)) if isinstance(node, ast.Call) else None


def _mismatches(function, messages, fields, line):
    parts = [part for message in messages for part in string.Formatter().parse(message) if part[1] is not None]
    if any(not name.isidentifier() or style or conversion for _, name, style, conversion in parts):
        yield f"line {line}: a placeholder is a bare name"
    wanted = {name for _, name, _, _ in parts} - ({"n"} if function == "trn" else set())
    agree = set(fields) - {None} <= wanted if None in fields else set(fields) == wanted  # None stands for **fields
    if function != "mark" and not agree:
        yield f"line {line}: the placeholders are {sorted(wanted)}, but the fields {fields}"


def test_every_message_is_a_whole_sentence_with_its_fields():
    checks = {"*.py": python_faults, "*.html": template_faults, "*.jinja": template_faults}
    faults = [
        f"{file.relative_to(ROOT)}, {fault}"
        for folder in ("engine", "dashboard")
        for pattern, check in checks.items()
        for file in (ROOT / folder).rglob(pattern)
        for fault in check(file.read_text("utf-8"))
    ]
    assert faults == []


@pytest.mark.parametrize(
    "call",
    [
        'tr("To " + station)',
        'tr("To %s" % station)',
        'tr("Early" if early else "Late")',
        'tr("To {station}")',
        'tr("To {station}", station=a, train=b)',
        'tr("{share:.0%}", share=a)',
        'tr("{}")',
        'trn("{n} to {a}", "{n} to {b}", 2, a=1)',
        "trn(one, many, 2)",
        'tr("To {}".format(station))',
    ],
)
def test_the_check_finds(call):
    assert list(python_faults(call))
    assert list(template_faults("{{ " + call + " }}"))


@pytest.mark.parametrize("source", ['i18n.tr(f"To {station}")', 'mark(f"{a}")', 'A = mark("{a}")\ntr(A, b=1)'])
def test_the_check_finds_in_python(source):
    assert list(python_faults(source))
