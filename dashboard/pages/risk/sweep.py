"""A dataset's risk sweep. There is one for each dataset, which all its users share."""

from dataclasses import dataclass
from functools import partial

from cachetools import LRUCache

from dashboard.server import jobs
from dashboard.server.memo import Memo
from dashboard.server.settings import current_settings
from dashboard.server.solving import scenario_key
from engine.arrays import Ints
from engine.i18n import Text, joined, retold
from engine.methods.common import Options
from engine.network.dataset import Dataset
from engine.scenario.actions import Scenario
from engine.study.cases import Row, portable, train_row
from engine.study.risk import ranking, risk_case, risk_cases, worst_load


@dataclass(frozen=True, eq=False)
class Findings:
    rows: list[Row]  # worst first
    worst_load: Ints  # for each call
    failures: list[str]


_findings: Memo[Findings] = Memo(LRUCache(4))


def sweep_id(dataset: Dataset) -> str:
    """Another dataset, or a changed one, never sees this sweep's outcome."""
    return f"risk-{scenario_key(dataset, Scenario())[:32]}"


def start(dataset: Dataset) -> None:
    options = Options(time_limit=current_settings().time_limit)
    jobs.start_sweep(sweep_id(dataset), partial(risk_case, portable(dataset), options), risk_cases(dataset))


def findings(dataset: Dataset) -> Findings:
    """As far as the sweep has come."""
    job_id = sweep_id(dataset)

    def read() -> Findings:
        outcomes = jobs.sweep_outcomes(job_id).values()
        solved = {outcome.case: outcome.result for outcome in outcomes if outcome.error is None}
        failures = [
            joined(train_row(dataset, o.case)["train"], Text(retold, o.error), by=": ")
            for o in outcomes
            if o.error is not None
        ]
        return Findings(ranking(dataset, solved), worst_load(dataset, solved.values()), failures)

    status = jobs.job_status(job_id)
    return _findings.get((job_id, status and (status.started, status.done, status.state)), read)
