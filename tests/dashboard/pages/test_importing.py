"""Uploads and the stored datasets that they become, without a browser."""

import io
import os

import pytest

from dashboard.pages import Visit
from dashboard.pages.data import library
from dashboard.pages.data.importing import import_upload
from dashboard.pages.data.layout import data_layout
from dashboard.pages.data.report_view import report_view
from dashboard.pages.data.uploads import Upload
from dashboard.server import settings
from engine.errors import InputError
from engine.i18n import speaking
from engine.importing import limits
from engine.importing.dataset import load_dataset
from engine.importing.template import template_files
from engine.progress import silent
from tests.support.feeds import DATE, feed, plans, write, write_zip

FEED = write_zip(io.BytesIO(), feed()).getvalue()
BOOKINGS = b"group_id;size;train;from;to\ng;4;IC 1;Aheim;Cedorf\nlost;1;IC 99;Aheim;Cedorf\n"


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("TURNOUT_HOME", str(tmp_path / "home"))
    before = settings.current_settings()
    settings.configure(settings.Settings())
    yield tmp_path / "home"
    settings.configure(before)


def uploaded(files):
    upload = Upload.new()
    for name, content in files.items():
        upload.receive(name, io.BytesIO(content), len(content))
    return upload


def test_an_import_stores_a_plain_dataset_and_keeps_what_was_left_out(home):
    upload = uploaded({"rail.zip": FEED, "export.csv": BOOKINGS})
    dataset_id = import_upload(upload.id, "Über/../Bahn", DATE, progress=silent)
    folder = home / "datasets" / dataset_id
    assert dataset_id.startswith("uber-bahn-")
    assert [path.name for path in library.own_files(folder)] == [
        "capacities.csv",
        "dataset.toml",
        "gtfs.zip",
        "passengers.csv",
    ]
    assert (load_dataset(folder).name, plans(load_dataset(folder))) == ("Über/../Bahn", {"g": "4: T1 A 08:00 C"})
    assert "export.csv row 3" in library.report_on(dataset_id).warnings[0]
    assert {file.name: file.stored() for file in library.source_files(dataset_id)} == {
        "rail.zip": FEED,
        "export.csv": BOOKINGS,
    }

    (folder / "capacities.csv").write_text("category,seats\nIC,77\n")
    assert library.report_on(dataset_id).seats[0].most_seats == 77
    library.delete(dataset_id)
    assert not list((home / "datasets").iterdir())


def test_counted_passengers_are_placed_or_reported(home):
    upload = uploaded({"rail.zip": FEED, "counts.csv": b"origin,destination,passengers\nA,C,30\nC,A,5\nA,Z,2\n"})
    report = library.report_on(import_upload(upload.id, "Counts", DATE, progress=silent))
    assert (report.passengers, report.demand) == (30, "modelled")
    assert report.warnings[0].startswith("Of 37 counted passengers, 7 are not placed.")


def test_an_import_that_is_interrupted_at_any_step_stores_nothing(home):
    upload = uploaded({"rail.zip": FEED, "export.csv": BOOKINGS})
    before = sorted(home.rglob("*"))
    for last_step in ("Reading the timetable", "Reading the passengers", "Writing the dataset", "Storing the dataset"):

        def interrupt(step, share, last_step=last_step):
            if step == last_step and (share > 0.5 or step == "Reading the passengers"):
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt):
            import_upload(upload.id, "Mine", DATE, progress=interrupt)
        assert sorted(home.rglob("*")) == before


def test_names_never_decide_where_a_file_goes(home):
    upload = uploaded({"../../outside.csv": b"a", "C:\\data\\x.csv": b"b"})
    assert [file.name for file in upload.files] == ["C:/data/x.csv", "outside.csv"]
    assert {path.parent for path in home.parent.rglob("*") if path.is_file()} == {upload.files_folder}
    with pytest.raises(InputError, match="not the address of an upload"):
        Upload("../datasets")


def test_too_much_or_half_a_file_is_refused_and_the_old_one_stays(home, monkeypatch):
    upload = uploaded({"a.csv": b"old"})
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 10)
    with pytest.raises(InputError, match="over the limit of 10 bytes"):
        upload.receive("b.csv", io.BytesIO(b"12345678"), 8)
    with pytest.raises(InputError, match="arrived only in part"):
        upload.receive("a.csv", io.BytesIO(b"ne"), 3)
    assert [file.stored() for file in upload.files] == [b"old"]


def test_abandoned_uploads_are_cleared_away(home):
    old, recent = uploaded({"a.csv": b"a"}), uploaded({"a.csv": b"a"})
    os.utime(old.path, (0, 0))
    uploaded({"b.csv": b"b"})
    assert (old.path.exists(), recent.path.exists()) == (False, True)


def test_a_demo_takes_no_uploads_and_deletes_nothing(home):
    (home / "datasets" / "kept").mkdir(parents=True)
    settings.configure(settings.Settings(force_demo=True))
    for action in (Upload.new, lambda: library.delete("kept")):
        with pytest.raises(InputError, match="This is a demo"):
            action()
    assert (home / "datasets" / "kept").exists()


def test_a_demo_page_has_its_report_but_no_way_to_change_anything(home):
    (home / "datasets" / "private").mkdir(parents=True)
    settings.configure(demo := settings.Settings(force_demo=True, dataset=write(home / "demo", template_files())))
    visit = Visit(demo, None, {})
    page = repr([data_layout(visit), report_view(library.report_on(None), visit)])
    assert "Template railway" in page
    assert [part for part in ("data-drop", "data-actions", "private") if part in page] == []


def test_counts_are_imported_and_stay_counts_in_a_downloaded_copy(home):
    counts = b"Zug;Bahnhof;Einsteiger;Aussteiger\n1;Aheim;30;0\n1;Cedorf;0;30\n"
    dataset_id = import_upload(uploaded({"rail.zip": FEED, "doors.csv": counts}).id, "Rail", DATE, progress=silent)
    report = library.report_on(dataset_id)
    assert (report.trains_counted, report.trains_estimated) == (1, 2)
    gap = next(note for note in report.notes if "Only 1 of 3 trains is counted" in note.summary)
    assert (gap.warning, len(gap.details)) == (True, 2)
    assert library.entry_of(dataset_id).remark == "loads from counts"
    copy = uploaded({path.name: path.read_bytes() for path in library.own_files(home / "datasets" / dataset_id)})
    again = load_dataset(home / "datasets" / import_upload(copy.id, "Copy", DATE, progress=silent))
    assert again.load_sources.counted == ("T1",)


def test_a_stored_report_is_read_in_either_language(home):
    upload = uploaded({"rail.zip": FEED, "export.csv": BOOKINGS})
    with speaking("de"):
        dataset_id = import_upload(upload.id, "Rail", DATE, progress=silent)
        assert 'export.csv, Zeile 3: Der Zug "IC 99" steht nicht' in library.report_on(dataset_id).notes[0].details[0]
    with speaking("en"):
        assert 'export.csv row 3: the train "IC 99" is not' in library.report_on(dataset_id).notes[0].details[0]


def test_no_two_imports_get_one_name(home, monkeypatch):
    monkeypatch.setattr(library, "entries", lambda: [library.Entry(n, n, DATE, "") for n in ("Rail", "rail (2)")])
    assert [library.unused_name(name) for name in ("Rail", "Rail (2)", "Bus")] == ["Rail (3)", "Rail (3)", "Bus"]
