"""The chosen plan as one printable page."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from dashboard.components.comparison import comparison_rows
from dashboard.components.theme import METHODS
from dashboard.pages.desk import detail_rows
from dashboard.pages.desk.case import Case
from dashboard.pages.desk.describe import describe_parameters, entries
from dashboard.pages.desk.lateness import late_sentence, rerouted_figures
from engine.dispatch.advice import station_advice, train_advice
from engine.dispatch.recommend import proof_sentence, recommend
from engine.scenario.wording import demand_note, seats_assumed

_TEMPLATES = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined)


def briefing_page(case: Case, method: str, methods: Sequence[str]) -> str:
    dataset, problem, plans = case.dataset, case.problem, case.plans(methods)
    plan, day = plans[method], dataset.timetable.date
    care = detail_rows.care_rows(problem, plan)
    advice = {
        title: [
            (where, list(rows))
            for where, rows in groupby(detail_rows.advice_rows(problem, announcements), lambda row: row["where"])
        ]
        for title, announcements in (
            ("At stations", station_advice(problem, plan)),
            ("On trains", train_advice(problem, plan)),
        )
    }
    return _TEMPLATES.get_template("briefing.html").render(
        dataset=dataset,
        day=f"{day:%A} {day.day} {day:%B %Y}",
        demand=demand_note(dataset),
        assumed_seats=seats_assumed(dataset),
        actions=[str(entry.words) for entry in entries(case)] or ["No change to the timetable"],
        late=late_sentence(problem, plan),
        settings=describe_parameters(case.scenario.parameters),
        known_at=problem.timetable.clock(problem.known_at),
        affected=problem.affected,
        plan_name=METHODS[method].name,
        invalid=plan.figures.passengers_overloaded,
        recommendation=recommend(plans).sentence,
        proof=proof_sentence(plan),
        plans={METHODS[name].name: rerouted_figures(problem, solved) for name, solved in plans.items()},
        figures=comparison_rows(problem.parameters.late_after_min),
        care=care,
        care_summary=detail_rows.care_summary(care),
        advice=advice,
        trains=detail_rows.train_rows(problem, plan),
    )
