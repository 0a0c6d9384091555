"""The report's section on the play-out."""

from dashboard.report import figures
from dashboard.report.sections import Chart, Section, number, percent
from engine.i18n import tr, trn
from engine.parameters import Parameters
from engine.study.findings import ADVICE, Cases


def real_people(all_cases: Cases, parameters: Parameters) -> Section:
    question, cases = tr("What happens when not everyone listens?"), all_cases.played_out
    if not cases:
        return Section(question, tr("These cases were solved without a play-out. --restart solves them anew."))
    labels = tr("Say nothing"), tr("Announcements"), tr("optimal's routes"), tr("robust's routes")
    names = dict(zip(ADVICE, labels, strict=True))
    header = ["", tr("Minutes lost a passenger"), tr("Left behind"), tr("Very late"), tr("Share of optimal's gain")]
    rows = [
        [
            name,
            number(cases.played(advice, "minutes_lost"), 1),
            *(percent(cases.played(advice, figure)) for figure in ("left_behind", "late")),
            percent(cases.gain_share(advice), 0),
        ]
        for advice, name in names.items()
    ]
    left = {advice: cases.played(advice, "left_behind") for advice in ADVICE}
    answer = tr(
        "If nothing is said, {silence} of the affected passengers are left behind on a platform. With {n} "
        "announcements on average it is {announcements}, with optimal's personal routes {optimal}, and with "
        "robust's {robust}.",
        n=round(float(cases.column("optimal", "announcements").mean()), 1),
        **{advice: percent(share) for advice, share in left.items()},
    )
    remark = tr(
        "Means over {draws} draws. It is assumed that {compliance} follow advice, that loads are off by {error}, and "
        "that being left behind costs {penalty} minutes. A gain is what advice saves against saying nothing.",
        draws=parameters.draws,
        compliance=percent(parameters.compliance, 0),
        error=percent(parameters.load_error, 0),
        penalty=parameters.left_behind_penalty_min,
    )
    if older := len(all_cases) - len(cases):
        remark += " " + trn("{n} older case has no play-out.", "{n} older cases have no play-out.", older)
    lost = {advice: cases.played(advice, "minutes_lost") for advice in ADVICE}
    charts = [
        Chart(tr("Figure 10a"), tr("Left behind"), figures.by_advice(left, names, tr("Affected passengers"), ".1%")),
        Chart(tr("Figure 10b"), tr("Minutes lost"), figures.by_advice(lost, names, tr("Minutes a passenger"), ".1f")),
    ]
    return Section(question, answer, charts, [header, *rows], remark)
