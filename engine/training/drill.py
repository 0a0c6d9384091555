"""A drill as it is stored: a situation and a question, never the answer, which is worked out from the dataset."""

import json
from typing import Literal, Self

from pydantic import Field, model_validator

from engine.scenario.actions import Scenario
from engine.validation import Value

FORMAT = 1
MOST_BUNDLES = 6

Kind = Literal["reroute", "wait", "cancel", "measure"]
QUESTIONS: dict[Kind, str] = {
    "reroute": "Which way does each bundle go?",
    "wait": "Wait or depart?",
    "cancel": "Which train do you cancel?",
    "measure": "Which one measure do you take?",
}


class Option(Value):
    """One possible answer: actions on top of the drill's scenario, and perhaps another `known_at`."""

    label: str = Field("", max_length=200)  # default: the actions in words
    note: str = Field("", max_length=300)
    changes: Scenario = Scenario()

    def on(self, base: Scenario) -> Scenario:
        known_at = self.changes.known_at or base.known_at
        return base.adding(*self.changes.actions()).model_copy(update={"known_at": known_at})


class Drill(Value):
    format: Literal[1] = 1
    kind: Kind = "reroute"
    title: str = Field(min_length=1, max_length=120)
    grade: int = Field(2, ge=1, le=3)
    story: str = Field("", max_length=600)
    hint: str = Field("", max_length=600)
    lesson: str = Field("", max_length=600)  # shown only in the debrief
    scenario: Scenario
    bundles: int = Field(MOST_BUNDLES, ge=1, le=MOST_BUNDLES)
    options: tuple[Option, ...] = Field((), max_length=4)

    @model_validator(mode="after")
    def _options_suit_the_kind(self) -> Self:
        if self.kind == "reroute" and self.options:
            raise ValueError("a reroute drill finds its own alternatives. Remove the options, or change the kind")
        if self.kind != "reroute" and len(self.options) < 2:
            raise ValueError(f"a {self.kind} drill needs two to four options. Add them")
        if any(option.changes.parameters for option in self.options):
            raise ValueError("options with parameters of their own cannot be compared. Move them to the scenario")
        return self

    def to_json(self) -> str:
        fields = {"format": FORMAT} | self.model_dump(mode="json", exclude_defaults=True)
        return json.dumps(fields, indent=2, ensure_ascii=False) + "\n"
