"""report.html: one file, with its styles, its data and Plotly inside."""

from collections.abc import Sequence
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from dashboard.report import sections
from dashboard.report.advice import real_people
from dashboard.report.sections import demand_change, percent
from engine.network.dataset import Dataset
from engine.scenario.wording import demand_note
from engine.study.cases import Design, Row
from engine.study.findings import BASELINE, Cases

_templates = Environment(loader=PackageLoader("dashboard.report", ""), autoescape=True, undefined=StrictUndefined)


def report_page(
    dataset: Dataset, design: Design, rows: Sequence[Row], planned: int, min_load: float, note: str | None = None
) -> str:
    solved = [row for row in rows if "error" not in row]
    cases, scaled = Cases.at(1, solved), Cases.at(design.scale, solved)
    content = []
    if cases:
        content = [
            sections.relevance(dataset, cases),
            sections.benefit(cases),
            sections.more_demand(cases, scaled, design.scale),
            sections.efficiency(cases, design.time_limit),
            sections.optimality(cases),
            real_people(cases, dataset.parameters),
        ]
    return _templates.get_template("report.html.jinja").render(
        dataset=dataset,
        demand=demand_note(dataset),
        from_model=dataset.demand == "modelled" and not dataset.load_sources,
        design=design,
        seats_assumed=dataset.capacities.assumed[dataset.capacities.source].any(),
        solved=len(cases),
        planned=planned,
        note=note,
        min_load=percent(min_load, 0),
        failures=list({row["trip_id"]: row for row in rows if "error" in row}.values()),
        sections=content,
        comparison=beside_the_paper(dataset, cases, scaled, design.scale) if cases else [],
        styles=(files("dashboard.report") / "report.css").read_text(encoding="utf-8"),
        plotly=get_plotlyjs(),
    )


def beside_the_paper(dataset: Dataset, cases: Cases, scaled: Cases, scale: float) -> list[tuple[str, ...]]:
    """Our figures, and those published for Deutsche Bahn's bookings of April 2019. The first row is the header."""

    def savings(among: Cases, method: str) -> list[str]:
        return [f"{percent(c.improvement(method))} (n = {len(c):,})" for c in (among.all_valid, among.all_routed)]

    published = {"greedy": "10.5%", "ilp1": "11%", "ilp2": "11.5%", "optimal": sections.NOTHING}
    rows: list[tuple[str, ...]] = [
        ("", "The paper", "This study", "Wherever all are routed"),
        ("Cancellations", "653", f"{len(cases):,}", ""),
        ("Mean load from 06:00 to 22:00", "44.7%", percent(dataset.mean_load()), ""),
        ("Sent into overloaded trains by nocap", "15%", percent(cases.per(BASELINE, "passengers_overloaded")), ""),
        ("No route under ilp2", "under 0.01%", percent(cases.per("ilp2", "passengers_no_route"), 2), ""),
        *((f"{method} better than nocap", paper, *savings(cases, method)) for method, paper in published.items()),
    ]
    if scale != 1:
        paper = "15%" if scale == 1.2 else sections.NOTHING
        rows.append((f"ilp2 better than nocap, demand {demand_change(scale)}", paper, *savings(scaled, "ilp2")))
    return rows
