"""`turnout check`."""

import json

from typer.testing import CliRunner

from dashboard.cli import build_cli
from tests.support.feeds import TRIPS, feed, under, write

FILES = under("gtfs", feed(TRIPS | {"broken": "A 08:00"})) | {
    "dataset.toml": 'name = "[bold]Mine"\ndate = "10.03.2026"\n',
    "capacities.csv": "trip_id,seats\nT1,10\nT3,unlimited\n",
    "passengers.csv": "group_id,size,trip_id,from_stop,to_stop\ng,13,T1,A,C\n"
    + "".join(f"{n},1,lost{n},A,B\n" for n in range(9)),
}


def check(*arguments):
    result = CliRunner().invoke(build_cli(), ["check", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == 0
    return result.stdout


def test_the_json_report(tmp_path):
    report = json.loads(check(write(tmp_path, FILES), "--json"))
    counts = "date", "trains", "trains_left_out", "stations", "sections", "passengers", "trains_over_hard_limit"
    assert [report[name] for name in counts] == ["2026-03-10", 3, 1, 4, 5, 13, 1]
    assert report["mean_load"] == round(13 / 510, 4)
    assert report["seats"] == [
        {"category": "IC", "trains": 3, "assumed": 1, "unlimited": 1, "fewest_seats": 10, "most_seats": 500}
    ]
    assert [type(warning) for warning in report["warnings"]] == [str] * 3


def test_the_text_report_lists_all_rows_on_request(tmp_path):
    short = check(write(tmp_path, FILES))
    assert short.startswith("[bold]Mine\nTuesday 2026-03-10.")
    assert "10 to 500 or unlimited" in short
    assert "lost8" not in short
    assert "lost8" in check(tmp_path, "--all")
    assert json.loads(check(tmp_path, "--json", "--no-passengers"))["passengers"] is None
