"""What a study's cases add up to. docs/study.md defines each figure."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from engine.arrays import Floats
from engine.study.cases import Row
from engine.study.real_people import ANNOUNCED, OWN, ROBUST

BASELINE = "nocap"
# Where the play-out of each kind of advice stands: in which method's row, and under which columns.
ADVICE = {
    "silence": (BASELINE, OWN),
    "announcements": (BASELINE, ANNOUNCED),
    "optimal": ("optimal", OWN),
    "robust": (BASELINE, ROBUST),
}
Case = Mapping[str, Row]  # a row for each method


@dataclass(frozen=True)
class Cases:
    """Solved cases at one level of demand. Means and shares are None where there is nothing to average."""

    cases: Sequence[Case]

    @classmethod
    def at(cls, scale: float, rows: Iterable[Row]) -> "Cases":
        by_train: dict[str, dict[str, Row]] = defaultdict(dict)
        for row in rows:
            if row.get("scale") == scale:
                by_train[row["trip_id"]][row["method"]] = row
        return cls(list(by_train.values()))

    def __len__(self) -> int:
        return len(self.cases)

    def column(self, method: str, field: str) -> Floats:
        return np.array([case[method][field] for case in self.cases], float)

    def where_nobody(self, *fields: str) -> "Cases":
        """The cases in which these counts are 0 under every method, and there is an inconvenience to compare with."""
        clear = (case for case in self.cases if not any(row[field] for row in case.values() for field in fields))
        return Cases([case for case in clear if case[BASELINE]["inconvenience"] > 0])

    @property
    def all_routed(self) -> "Cases":
        return self.where_nobody("passengers_no_route")

    @property
    def all_valid(self) -> "Cases":
        """The paper's subset: no method strands anyone, and even the baseline overloads nothing."""
        return self.where_nobody("passengers_no_route", "passengers_overloaded")

    @property
    def played_out(self) -> "Cases":
        """Older versions wrote no play-out."""
        return Cases([case for case in self.cases if ANNOUNCED in case[BASELINE]])

    def played(self, advice: str, figure: str) -> float | None:
        """A figure of the play-out, for each affected passenger."""
        method, columns = ADVICE[advice]
        return self.per(method, f"{columns}_{figure}")

    def gain_share(self, advice: str) -> float | None:
        """What it saves against silence, as a share of what the optimal plan's personal routes save."""
        silence, optimal, own = (self.played(name, "cost") or 0 for name in ("silence", "optimal", advice))
        return (silence - own) / (silence - optimal) if silence > optimal else None

    def also_in(self, other: "Cases") -> "Cases":
        trains = {case[BASELINE]["trip_id"] for case in other.cases}
        return Cases([case for case in self.cases if case[BASELINE]["trip_id"] in trains])

    def per(self, method: str, field: str, among: str = "passengers") -> float | None:
        """One total over another."""
        whole = self.column(method, among).sum()
        return float(self.column(method, field).sum() / whole) if whole else None

    def improvement(self, method: str, over: str = BASELINE) -> float | None:
        """The mean share of a case's inconvenience that a method saves. Only fair where everyone is routed."""
        before = self.column(over, "inconvenience")
        return mean(_ratio(before - self.column(method, "inconvenience"), before))

    def excess(self, method: str) -> Floats:
        """For each case, the passenger-minutes between the method's objective and the proven bound."""
        return np.maximum(self.column(method, "objective") - self.column("optimal", "lower_bound"), 0)

    def gaps(self, method: str) -> Floats:
        return _ratio(self.excess(method), self.column(method, "objective"))

    def split_shares(self) -> Floats:
        """For each case, the share of the objective that splitting groups could save at most."""
        return _ratio(self.column("optimal", "split_gain"), self.column("optimal", "objective"))

    def seconds_a_group(self, method: str) -> Floats:
        groups = self.column(method, "groups")
        return self.column(method, "seconds")[groups > 0] / groups[groups > 0]

    def pareto_counts(self, method: str) -> list[int]:
        """How many groups have 0, 1, 2, ... routes. Cases cut short by the time limit have incomplete sets."""
        whole = (case[method]["pareto_counts"] or [] for case in self.cases if not case[method]["timed_out"])
        return [sum(counts) for counts in zip_longest(*whole, fillvalue=0)]

    def mean_pareto_size(self, method: str) -> float | None:
        counts = self.pareto_counts(method)
        return float(np.average(range(len(counts)), weights=counts)) if sum(counts) else None


def discomfort_growth(before: Cases, after: Cases, method: str) -> float | None:
    """How much the inconvenience of one passenger grows, over the trains whose passengers are all routed in both."""
    before, after = before.all_routed, after.all_routed
    old, new = (a.also_in(b).per(method, "inconvenience") for a, b in ((before, after), (after, before)))
    return new / old - 1 if old and new is not None else None


def mean(values: Floats) -> float | None:
    return float(values.mean()) if len(values) else None


def quantile(values: Floats, share: float) -> float | None:
    return float(np.quantile(values, share)) if len(values) else None


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)
