"""`turnout suggest`: the measures that would help most."""

from dashboard.cli import scenarios
from dashboard.cli.common import DatasetArgument, DateOption, JsonOption, SeedOption, out, print_json
from engine.i18n import tr


def suggest(
    dataset: DatasetArgument = None,
    cancel: scenarios.CancelOption = None,
    delay: scenarios.DelayOption = None,
    from_stop: scenarios.FromOption = None,
    to_stop: scenarios.ToOption = None,
    portion_only: scenarios.PortionOption = False,
    known_at: scenarios.KnownOption = None,
    scenario: scenarios.ScenarioOption = None,
    realtime: scenarios.RealtimeOption = None,
    settings: scenarios.SetOption = None,
    seed: SeedOption = 0,
    date: DateOption = None,
    as_json: JsonOption = False,
) -> None:
    """Propose more seats, holds, extra stops, relief trains and buses, each with its solved effect."""
    from engine.dispatch import suggestions
    from engine.methods.solving import solver_for
    from engine.presenting.results import problem_as_dict

    data, what = scenarios.open_scenario(
        dataset, date, cancel=cancel, delay=delay, from_stop=from_stop, to_stop=to_stop, known_at=known_at,
        file=scenario, realtime=realtime, settings=settings, portion_only=portion_only,
    )  # fmt: skip
    solver = solver_for(data, seed=seed, time_limit=suggestions.SECONDS_A_TRIAL)
    found, (problem, _) = suggestions.suggest(what, solver), solver(what)
    if as_json:
        best = [
            {"measure": s.measure, "effect": s.effect, "scenario": s.outcome.scenario.to_dict()}
            | s.outcome.figures()
            | {"order_by": problem.timetable.moment(s.order_by).isoformat()}
            | {"worst_without": s.worst_without.to_dict(), "worst_with": s.worst_with.to_dict()}
            for s in found.best
        ]
        fields = {"without": found.without.figures(), "tried": found.tried, "suggestions": best}
        if buses := found.buses:
            sizes = [{"buses": fleet.buses} | fleet.outcome.figures() for fleet in buses.tried]
            fields["shuttle"] = {"buses": buses.best.buses if buses.best else 0, "reason": buses.text, "tried": sizes}
        print_json(problem_as_dict(problem) | fields | {"caveat": suggestions.CAVEAT})
        return
    scenarios.print_heading(problem)
    out.print(
        f"Measures solved: {found.tried}. {'Each figure is for that measure alone.' if found.best else 'None helps.'}"
    )
    for rank, suggestion in enumerate(found.best, 1):
        out.print(f"{rank}. {suggestion.text}", soft_wrap=True)
        order = tr("Order by {time}.", time=problem.timetable.clock(suggestion.order_by))
        out.print(f"   {order} {suggestion.worst}", soft_wrap=True)
    if found.buses:
        out.print(found.buses.text, soft_wrap=True)
    out.print(f"{suggestions.CAVEAT} {suggestions.assumptions()}", style="dim", soft_wrap=True)
