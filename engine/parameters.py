"""The model's parameters, with bounds that keep every solve finite."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from pydantic import Field, field_validator

from engine.i18n import mark, retold, tr
from engine.validation import Value

HORIZON = 24 * 3600  # a route arrives within this many seconds of the group's clock


class Parameters(Value):
    """See docs/model.md for what each one means."""

    hard_limit: float = Field(1.2, gt=0, le=10)
    crowding: tuple[tuple[float, float], ...] = Field(((0.65, 0.2), (1.0, 1.0)), max_length=12)
    transfer_penalty_min: float = Field(5, ge=0, le=1440)
    no_route_penalty_min: float = Field(10_000, ge=0, le=10_000_000)
    max_transfers: int = Field(6, ge=0, le=20)
    max_delay_min: float | None = Field(None, ge=0, le=100_000)
    late_after_min: float = Field(120, ge=0, le=100_000)
    change_time_min: float = Field(5, ge=1, le=240)
    through_running: bool = True
    join_trips: bool = True  # takes effect when the dataset is read
    demand_factor: float = Field(1, gt=0, le=5)
    min_dwell_min: float = Field(2, ge=0, le=240)
    replan_after_min: float | None = Field(60, ge=0, le=100_000)
    readvise_min: float = Field(15, ge=0, le=100_000)

    @field_validator("max_delay_min", "replan_after_min", mode="before")
    @classmethod
    def _none_in_words(cls, value: Any) -> Any:
        """TOML has no null."""
        return None if value is False or value in ("none", "never") else value

    compliance: float = Field(0.7, ge=0, le=1)
    load_error: float = Field(0.1, ge=0, le=1)
    left_behind_penalty_min: float = Field(30, ge=0, le=10_000)
    notice_min: float = Field(5, ge=0, le=240)
    draws: int = Field(200, ge=1, le=2000)

    @field_validator("crowding")
    @classmethod
    def _rises(cls, steps: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
        if any(not (0 <= share <= 10 and 0 <= factor <= 1000) for share, factor in steps):
            raise ValueError(tr("shares must lie between 0 and 10, and factors between 0 and 1000"))
        if any(a[0] >= b[0] or a[1] > b[1] for a, b in pairwise(steps)):
            raise ValueError(tr("shares and factors must both rise, as in [[0.65, 0.2], [1.0, 1.0]]"))
        return steps

    def updated(self, changes: Mapping[str, Any], source: str = mark("The parameters")) -> "Parameters":
        """These parameters with some replaced. Raises InputError for unknown names and impossible values."""
        return (
            Parameters.parse(self.model_dump(exclude_unset=True) | dict(changes), retold(source)) if changes else self
        )
