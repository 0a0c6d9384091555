"""The part of `turnout reroute` that is about real people: play-outs and announcements."""

from pathlib import Path

from dashboard.cli.common import out
from dashboard.cli.scenarios import print_table
from engine.dispatch.announcing.announcements import Announcements, place_name
from engine.errors import InputError
from engine.i18n import tr
from engine.plan.play_out import play_out_labels
from engine.rerouting import Result
from engine.scenario.problem import Problem


def read_number(text: str | None) -> int | bool | None:
    if text is None or text.strip().lower() == "auto":
        return text is not None
    if not (text.isascii() and text.strip().isdigit() and len(text) < 10):
        raise InputError(tr('--announce "{text}" is no whole number. Write it like --announce 8, or auto.', text=text))
    return int(text)


def write_alerts(result: Result, file: Path) -> None:
    try:
        file.write_bytes(result.service_alerts())
    except OSError as error:
        raise InputError(
            tr("{file} cannot be written: {why}. Choose another path.", file=file, why=error.strerror)
        ) from None


def print_advice(result: Result) -> None:
    parameters, announcements = result.problem.parameters, result.announcements
    played = {method: plan.play_out for method, plan in result.plans.items() if plan.play_out}
    if announcements:
        played = {tr("silence"): announcements.silence} | {m: p for m, p in played.items() if m != "nocap"}
        played[tr("announced")] = announcements.play_out
    if not played:
        return
    heading = tr(
        "What happens if {percent}% follow the advice (an assumption), as the mean of {draws} draws:",
        percent=round(100 * parameters.compliance), draws=parameters.draws,
    )  # fmt: skip
    out.print(f"\n{heading}", soft_wrap=True)
    labels = play_out_labels(parameters)
    print_table(
        played, {label: [f"{getattr(p, name):,.0f}" for p in played.values()] for name, label in labels.items()}
    )
    if announcements:
        _print_announcements(result.problem, announcements, result.replaced_advice())


def _print_announcements(problem: Problem, announcements: Announcements, replaced: list[list[str]]) -> None:
    if not announcements.list:
        out.print(announcements.why_none(), style="bold", soft_wrap=True)
    for notice in announcements.by_deadline():
        heading = tr(
            "By {time}, {place}", time=problem.timetable.clock(notice.deadline), place=place_name(problem, notice.said)
        )
        out.print(f"{heading} · {notice.saves}", style="bold", soft_wrap=True)
        for line in (notice.text, *replaced[announcements.list.index(notice)]):
            out.print(f"  {line}", soft_wrap=True)
