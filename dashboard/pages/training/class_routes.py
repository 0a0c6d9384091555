"""What assets/js/training/class.js asks for. A cookie tells the browsers apart; scores are worked out here."""

import datetime as dt
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import wraps
from typing import Any

from dash import Dash
from flask import Response, after_this_request, request

from dashboard.pages.training.kinds import quiz_for
from dashboard.pages.training.sitting import Sitting, address_fields
from dashboard.server import classes
from dashboard.server.classes import Class
from engine.errors import InputError
from engine.i18n import tr
from engine.importing.drill_file import LARGEST_BYTES
from engine.presenting.exports import csv_bytes

ROUTE = "/training/classes"
COOKIE = "turnout_class"
_SHORTEST_SECRET = 32


def browser_secret() -> str:
    """Empty for a browser that has neither started nor joined a class."""
    secret = request.cookies.get(COOKIE, "")
    return secret if len(secret) >= _SHORTEST_SECRET else ""


def sitting_of(group: Class) -> Sitting:
    """Raises InputError once the choices' numbers may mean other trains."""
    if (sitting := Sitting.open(group.dataset_id, group.drill)).substance != group.substance:
        raise InputError(tr("The data of this class's drill has changed, so it needs a new class."))
    return replace(sitting, class_code=group.code)


def register(app: Dash) -> None:
    server = app.server

    @server.post(ROUTE)  # the server's guards refuse all of these in a demo
    @_refusing
    def start_class() -> Any:
        dataset_id = _body().get("dataset")
        sitting = Sitting.open(dataset_id, address_fields(_body().get("address")))
        quiz_for(sitting).questions()  # a drill that cannot be played makes no class
        drill = {"drill": sitting.course_id} if sitting.course_id else {"file": sitting.drill.to_json()}
        Sitting.open(dataset_id, drill)  # nor does one that is too large to be read back
        return {"code": classes.start(_own_secret(), dataset_id or None, drill, sitting.substance).code}

    @server.get(f"{ROUTE}/<code>")
    def class_news(code: str) -> Any:
        """Polled by everyone, so it touches no dataset."""
        try:
            group = classes.find(code)
        except InputError:
            return {"phase": "gone", "news": ""}
        return {"phase": phase(group), "news": str(group.changed) if group.is_trainer(browser_secret()) else ""}

    @server.post(f"{ROUTE}/<code>/<any(join, answer, reveal, end):deed>")
    @_refusing
    def change_class(code: str, deed: str) -> Any:
        if deed == "join":
            classes.join(code, _own_secret(), _body().get("name"))
        elif deed == "answer":
            classes.answering(group := classes.find(code), browser_secret())
            quiz = quiz_for(sitting_of(group))
            choices = quiz.checked(_body().get("choices"))
            classes.answer(code, browser_secret(), choices, quiz.score(choices))
        else:
            (classes.reveal if deed == "reveal" else classes.end)(code, browser_secret())
        return {}

    @server.get(f"{ROUTE}/<code>/results.csv")
    @_refusing
    def class_results(code: str) -> Any:
        group = classes.led_by(classes.find(code), browser_secret())
        headers = {"Content-Disposition": f"attachment; filename=turnout-class-{group.code}.csv"}
        return Response(results_csv(group), mimetype="text/csv", headers=headers)


def phase(group: Class) -> str:
    return "revealed" if group.revealed else "open"


def results_csv(group: Class) -> bytes:
    """A row for each trainee. The choices are in words while the drill's data is unchanged, and else by number."""
    questions = []
    with suppress(InputError):
        questions = quiz_for(sitting_of(group)).questions()
    most = max((len(trainee.choices or ()) for trainee in group.trainees.values()), default=0)
    rows: list[list[Any]] = []
    for trainee in group.trainees.values():
        at = trainee.answered and dt.datetime.fromtimestamp(trainee.answered, dt.UTC).isoformat(timespec="seconds")
        chosen = [
            f"{questions[n].choices[choice]} ({questions[n].title})" if questions else choice + 1
            for n, choice in enumerate(trainee.choices or ())
        ]
        rows.append([trainee.name, trainee.score, at, *chosen, *[None] * (most - len(chosen))])
    return csv_bytes(["name", "score", "answered_at", *(f"choice_{n + 1}" for n in range(most))], rows)


def _body() -> dict[str, Any]:
    request.max_content_length = 4 * LARGEST_BYTES
    with suppress(RecursionError):
        if isinstance(body := request.get_json(silent=True), dict):
            return body
    return {}


def _own_secret() -> str:
    secret = browser_secret() or classes.new_secret()

    @after_this_request
    def remember(response: Response) -> Response:
        where: dict[str, Any] = {"path": request.script_root or "/", "secure": request.is_secure}
        response.set_cookie(COOKIE, secret, classes.LIFETIME, httponly=True, samesite="Lax", **where)
        return response

    return secret


def _refusing(route: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(route)
    def guarded(**fields: str) -> Any:
        try:
            return route(**fields)
        except InputError as error:
            return {"failure": str(error)}, 422

    return guarded
