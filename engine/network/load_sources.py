"""How well each train's load is known."""

from typing import Annotated, Literal

from pydantic import Field

from engine.validation import Value

LoadSource = Literal["booked", "counted", "estimated", "modelled"]


class LoadSources(Value):
    """For passengers that were made from counts. Trains are the dataset's date's, by trip id."""

    format: Literal[1] = 1
    passengers: int  # in all; with another total, they are no longer the ones described here
    counted: tuple[str, ...] = ()
    estimated: dict[str, Annotated[float, Field(ge=0, le=10)]] = Field(default_factory=dict)  # deviation ÷ estimate
