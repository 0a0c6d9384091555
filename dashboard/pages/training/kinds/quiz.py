"""What every kind of drill can do. An answer is a list with a whole number for each question."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

from dash import html

from dashboard.pages.training.sitting import Sitting
from engine.training.briefing import situation


class Question(NamedTuple):
    title: str
    choices: list[str]


class Quiz(ABC):
    def __init__(self, sitting: Sitting) -> None:
        self.sitting, self.drill = sitting, sitting.drill

    def situation(self) -> list[str]:
        return [*situation(self.sitting.case.problem), self.drill.story]

    @abstractmethod
    def ask(self, footer: html.Div, so_far: Any) -> Any:
        """Nothing in it may depend on which answer is best. `so_far` is for kinds that ask one thing at a time."""

    @abstractmethod
    def questions(self) -> list[Question]:
        """In plain words, for a class's results."""

    @abstractmethod
    def checked(self, answers: Any) -> list[int]:
        """Raises InputError unless what a browser sent is a whole answer."""

    @abstractmethod
    def score(self, choices: list[int]) -> int: ...

    @abstractmethod
    def best(self) -> list[int]:
        """An answer that scores 100."""

    @abstractmethod
    def explain(self, choices: list[int]) -> tuple[str, Any]:
        """The debrief's headline and its body."""
