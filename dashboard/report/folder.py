"""The folder of a study: what it was started with, the cases done so far, and the files made from them."""

import csv
import io
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from dashboard.report.identity import FORMAT, Identity, differences, identity, on_first_sample
from dashboard.report.page import report_page
from dashboard.server.jobs.outcomes import Journal
from engine.errors import InputError
from engine.i18n import listing, tr, trn
from engine.importing.contents import Source
from engine.methods.solving import METHODS
from engine.network.dataset import Dataset
from engine.plan.figures import FIGURE_NAMES
from engine.presenting.exports import inert
from engine.study import real_people
from engine.study.cases import Design, Row, train_row

COLUMNS = (
    *("trip_id", "train", "origin", "destination", "departure", "peak_load", "known_at", "scale", "method"),
    *("groups", "passengers", *FIGURE_NAMES),
    *("lower_bound", "split_gain", "seconds", "timed_out", "error"),
    *real_people.COLUMNS,
)
_TABLE, _SCALED_TABLE, _REPORT = "cancellations.csv", "cancellations-scaled.csv", "report.html"


class StudyFolder:
    def __init__(self, path: Path, dataset: Dataset, design: Design, source: Source) -> None:
        self.path, self.dataset, self.design, self._source = path, dataset, design, source
        self.older: list[str] = []
        self._first_sample = False  # the older cases are of the sample's first edition
        self.report, self.table = path / _REPORT, path / _TABLE
        self._manifest, self._cases = path / "study.json", path / "cases.jsonl"
        self.journal = Journal(self._cases)

    @contextmanager
    def opened(self, *, restart: bool = False) -> Iterator[None]:
        """Claim the folder. Cases of another dataset or design are never mixed in, nor silently replaced."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            with FileLock(self.path / ".lock", timeout=0):
                now = identity(self.dataset, self._source, self.design)
                self.older = [] if restart else self._older_cases(now)
                for name in (self._cases.name, _TABLE, _SCALED_TABLE, _REPORT) if restart else ():
                    (self.path / name).unlink(missing_ok=True)
                history = {"older_cases": self.older, "first_sample": self._first_sample}
                _replace(self._manifest, json.dumps(now | history, indent=2))
                yield
        except Timeout:
            raise InputError(f"A study is running in {self.path}. Wait for it, or choose another --out.") from None
        except OSError as error:
            remedy = "Make it a writable folder with room to spare, or choose another --out."
            raise InputError(f"Cannot write to {self.path}: {error.strerror}. {remedy}") from None

    def _older_cases(self, now: Identity) -> list[str]:
        """Those that another version has solved. Raises InputError unless the folder is new or holds this study."""
        ours = (self._manifest, self._cases, self.table, self.path / _SCALED_TABLE, self.report)
        if not any(file.exists() for file in ours):
            return []
        try:
            earlier = dict(json.loads(self._manifest.read_bytes()))
            is_newer, older = earlier["format"] > FORMAT, set(earlier.get("older_cases", ()))
        except (FileNotFoundError, KeyError, ValueError, TypeError):
            raise InputError(
                tr(
                    "{folder} holds results, but its study.json is missing or damaged. "
                    "Choose another --out, or add --restart to replace them.",
                    folder=self.path,
                )
            ) from None
        if is_newer:
            raise InputError(tr("{folder} holds a study of a newer Turnout. Upgrade to continue it.", folder=self.path))
        if changed := differences(earlier, now, self.dataset):
            raise InputError(
                tr(
                    "{folder} holds a study that differs in: {names}. "
                    "Choose another --out, or add --restart to replace it.",
                    folder=self.path,
                    names=listing(changed),
                )
            )
        self._first_sample = bool(earlier.get("first_sample")) or on_first_sample(earlier, now, self.dataset)
        solved = self.journal.succeeded()
        return sorted(solved & older if earlier.get("engine") == now["engine"] else solved)

    def with_older(self, cases: Sequence[str]) -> list[str]:
        """Another version may have drawn other trains. They come first, so that none drops out of the table."""
        known = [case for case in self.older if self.dataset.timetable.run_of(case) is not None]
        return list(dict.fromkeys([*known, *cases]))

    def version_note(self) -> str | None:
        if not self.older:
            return None
        if self._first_sample:
            return trn(
                "{n} case was solved on the earlier sample, with other passengers and no seat limit on regional "
                "trains. Its figures differ from today's. --restart solves all anew.",
                "{n} cases were solved on the earlier sample, with other passengers and no seat limit on regional "
                "trains. Their figures differ from today's. --restart solves all anew.",
                len(self.older),
            )
        return trn(
            "{n} case was solved by another version of Turnout, whose figures may differ. --restart solves all anew.",
            "{n} cases were solved by another version of Turnout, whose figures may differ. --restart solves all anew.",
            len(self.older),
        )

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
        _replace(self.report, report_page(self.dataset, self.design, rows, planned, min_load, self.version_note()))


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
