"""The line that says where the sweep stands, and what can be done next."""

import time
from typing import Any, NamedTuple

from dash import html

from dashboard.components.widgets import attributes, notice
from dashboard.components.wording import duration
from dashboard.server.jobs import JobStatus
from engine.i18n import retold, tr, trn

_FAILURES_LISTED = 3


class Standing(NamedTuple):
    text: Any
    start_label: str | None  # None: there is nothing to start
    notices: list[Any]


def standing(status: JobStatus | None, trains: int, failures: list[str]) -> Standing:
    if status is None:
        text = trn(
            "Cancel {n} train one at a time. Those without a seat limit serve only as alternatives.",
            "Cancel {n} trains one at a time. Those without a seat limit serve only as alternatives.",
            trains,
        )
        return Standing(text, tr("Check all trains") if trains else None, [])
    so_far = trn("{done} of {n} train checked", "{done} of {n} trains checked", status.total, done=status.done)
    if status.running:
        bar = html.Progress(
            value=str(status.done), max=str(status.total), **attributes(aria_label=tr("Trains checked"))
        )
        return Standing([bar, so_far, _elapsed(status)], None, [notice(status.note)] if status.note else [])
    notices = [notice(status.error, "bad")] if status.error else []
    if failures:
        hidden = len(failures) - _FAILURES_LISTED
        more = [tr("And {count} more.", count=hidden)] if hidden > 0 else []
        summary = trn("{n} train could not be checked:", "{n} trains could not be checked:", len(failures))
        notices.append(notice(summary, "bad", [*map(retold, failures[:_FAILURES_LISTED]), *more]))
    if status.state != "done":
        return Standing(tr("Stopped with {so_far}. The ranking is incomplete.", so_far=so_far), tr("Continue"), notices)
    if failures:
        text = tr("{done} of {total} trains checked.", done=status.total - len(failures), total=status.total)
        return Standing(text, tr("Try again"), notices)
    return Standing(
        trn(
            "All {n} train checked, each cancelled alone with 30 minutes' notice.",
            "All {n} trains checked, each cancelled alone with 30 minutes' notice.",
            trains,
        ),
        None,
        [],
    )


def _elapsed(status: JobStatus) -> str:
    minutes = (time.time() - status.started) / 60
    return tr(", running for {duration}", duration=duration(minutes)) if minutes >= 1 else ""
