"""The folder of a study: what it was started with, the cases done so far, and the files made from them."""

import csv
import io
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from dashboard.report.page import report_page
from dashboard.server.jobs.outcomes import Journal
from engine.errors import InputError
from engine.methods.solving import METHODS
from engine.network.dataset import Dataset
from engine.plan.figures import FIGURE_NAMES
from engine.presenting.exports import inert
from engine.study.cases import Design, Row, train_row
from engine.version import engine_version

FORMAT = 1
COLUMNS = (
    *("trip_id", "train", "origin", "destination", "departure", "peak_load", "known_at", "scale", "method"),
    *("groups", "passengers", *FIGURE_NAMES),
    *("lower_bound", "split_gain", "seconds", "timed_out", "error"),
)
_TABLE, _SCALED_TABLE, _REPORT = "cancellations.csv", "cancellations-scaled.csv", "report.html"


class StudyFolder:
    def __init__(self, path: Path, dataset: Dataset, design: Design) -> None:
        self.path, self.dataset, self.design = path, dataset, design
        self.report, self.table = path / _REPORT, path / _TABLE
        self._manifest, self._cases = path / "study.json", path / "cases.jsonl"
        self.journal = Journal(self._cases)

    @contextmanager
    def opened(self, *, restart: bool = False) -> Iterator[None]:
        """Claim the folder. Cases of another dataset, design or engine are never mixed in, nor silently replaced."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            with FileLock(self.path / ".lock", timeout=0):
                if not restart:
                    self._check_same_study()
                for name in (self._cases.name, _TABLE, _SCALED_TABLE, _REPORT) if restart else ():
                    (self.path / name).unlink(missing_ok=True)
                _replace(self._manifest, json.dumps(self._identity(), indent=2))
                yield
        except Timeout:
            raise InputError(f"A study is running in {self.path}. Wait for it, or choose another --out.") from None
        except OSError as error:
            remedy = "Make it a writable folder with room to spare, or choose another --out."
            raise InputError(f"Cannot write to {self.path}: {error.strerror}. {remedy}") from None

    def _identity(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "dataset": self.dataset.fingerprint,
            "date": str(self.dataset.timetable.date),
            "parameters": self.dataset.parameters.model_dump(mode="json"),
            "engine": engine_version(),
        } | self.design.model_dump(mode="json")

    def _check_same_study(self) -> None:
        ours = (self._manifest, self._cases, self.table, self.path / _SCALED_TABLE, self.report)
        if not (present := [file.name for file in ours if file.exists()]):
            return
        remedy = "Choose another --out, or add --restart to replace it."
        try:
            earlier = dict(json.loads(self._manifest.read_bytes()))
        except (FileNotFoundError, ValueError, TypeError):
            raise InputError(f"{self.path} holds a {present[0]} that cannot be continued. {remedy}") from None
        if changed := [name for name, value in self._identity().items() if earlier.get(name) != value]:
            raise InputError(f"{self.path} holds a study that differs in: {', '.join(changed)}. {remedy}")

    def rows(self, cases: Sequence[str]) -> list[Row]:
        """For each finished case and level of demand, a row for each method; those of a failed case give the reason."""
        outcomes, scales, rows = self.journal.read(), dict.fromkeys((1.0, self.design.scale)), []
        for outcome in (outcomes[case] for case in cases if case in outcomes):
            error = " ".join((outcome.error or "", *outcome.problems))
            failed = [{"scale": scale, "method": method, "error": error} for scale in scales for method in METHODS]
            train = train_row(self.dataset, outcome.case)
            rows += [train | row for row in outcome.result or failed]
        return rows

    def publish(self, rows: Sequence[Row], planned: int, min_load: float) -> None:
        _replace(self.table, _as_csv([row for row in rows if row["scale"] == 1]))
        if self.design.scale != 1:
            _replace(self.path / _SCALED_TABLE, _as_csv([row for row in rows if row["scale"] != 1]))
        _replace(self.report, report_page(self.dataset, self.design, rows, planned, min_load))


def _as_csv(rows: Sequence[Row]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    writer.writerows([inert(row.get(column)) for column in COLUMNS] for row in rows)
    return text.getvalue()


def _replace(file: Path, text: str) -> None:
    draft = file.with_name(f".{file.name}.draft")
    draft.write_text(text, encoding="utf-8", newline="")
    draft.replace(file)
