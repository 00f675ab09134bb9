"""A visitor's own SQL, the worked questions, and the dictionary that both need."""

import json
import logging
from dataclasses import replace
from functools import partial
from typing import cast

from flask import Blueprint, Flask, Response, abort, current_app, render_template, request, url_for
from flask.blueprints import BlueprintSetupState
from flask.typing import ResponseReturnValue

from scheduler.messages import runaways
from store import public
from store.connections.driver import driver
from store.database import Database
from store.querying import dictionary, questions
from store.visitors import Runaway, Visitors, answers, views
from store.visitors.answers import Answer, Limits, QueryError
from store.visitors.login import SqlOffError
from store.visitors.turns import BusyError
from sunspotdb.site import context, tables
from sunspotdb.site.accounts import sessions
from sunspotdb.site.sql import answer_files
from sunspotdb.site.wording import SqlPageRefusals

blueprint = Blueprint("querying", __name__)
PAGE = Limits(rows=1_000, megabytes=2)
FILE = Limits(rows=100_000, megabytes=32)
_QUESTION_SECONDS = 10  # The worked questions are our own, and must work on the largest archive.
_LONGEST_ADDRESS = 2_000
_RETRY_AFTER = 2  # Seconds.
_log = logging.getLogger(__name__)


@blueprint.record_once
def _attach(state: BlueprintSetupState) -> None:
    database = state.app.config["DATABASE"]
    state.app.extensions["visitors"] = Visitors(database, partial(_tell_the_keeper, database))


def _tell_the_keeper(database: Database, runaway: Runaway) -> None:
    _log.warning("%s", runaways.in_words(runaway))
    with database.transaction() as connection:
        runaways.note(connection, runaway)


def _visitors(app: Flask) -> Visitors:
    return cast(Visitors, app.extensions["visitors"])


def prepare(app: Flask) -> None:
    """Make the visitors' login now, not on first use. Raises `SqlOffError`, which tells the keeper why it stays off."""
    _visitors(app).prepare()


def may_query() -> bool:
    return context.options().public_sql or sessions.account() is not None


@blueprint.route("/sql", methods=["GET", "POST"])
def sql() -> ResponseReturnValue:
    if not may_query():
        abort(403, SqlPageRefusals.SIGN_IN())
    query = request.values.get("q", "").replace("\r\n", "\n")  # A form sends each line's end as two characters.
    try:
        answer = _ask(query)
    except BusyError:
        return _refusal(query, SqlPageRefusals.BUSY()), 429, {"Retry-After": str(_RETRY_AFTER)}
    except QueryError as error:
        return _refusal(query, error.said), 400
    if answer and tables.wants_data():
        return answer_files.as_data(answer, "query")
    address = _address(query) if answer else None
    return render_template("sql/sql.html", query=query, answer=answer, error=None, page_address=address)


def _refusal(query: str, reason: str) -> Response | str:
    if tables.wants_data():
        return answer_files.failure(reason)
    return render_template("sql/sql.html", query=query, answer=None, error=reason, page_address=_address(query))


def _address(query: str) -> str | None:
    """The address of the query's answer, or None if a proxy might refuse it for its length."""
    address = url_for(".sql", q=query)
    return address if len(address) <= _LONGEST_ADDRESS else None


def _ask(query: str) -> Answer | None:
    visitors, limits, account = _visitors(current_app), _limits(), sessions.account()
    try:
        if query.strip():
            with context.stepping_aside():
                return visitors.ask(query, limits, account)
        visitors.prepare_once()  # So that no form is shown that cannot work.
    except SqlOffError as refusal:
        _log.error("%s", refusal)
        abort(403, refusal.reason)
    if tables.wants_data():
        raise QueryError("Give a query as q.")
    return None


def _limits() -> Limits:
    return FILE if tables.wants_data() else PAGE


@blueprint.get("/questions")
def all_questions() -> str:
    return render_template("sql/questions.html", questions=questions.by_name().values(), may_query=may_query())


@blueprint.get("/questions/<name>")
def question(name: str) -> ResponseReturnValue:
    """Answer a worked question. It runs as the site's own login, so it works where the visitors' cannot be made."""
    asked = questions.by_name().get(name) or abort(404, SqlPageRefusals.NO_QUESTION())
    limits = replace(_limits(), seconds=_QUESTION_SECONDS)
    page = {"question": asked, "may_query": may_query()}
    try:
        answer = _with_public_files(answers.answer(driver(context.connection()), asked.query, limits))
    except QueryError as error:
        if tables.wants_data():
            return answer_files.failure(str(error)), 404
        return render_template("sql/question.html", answer=None, failed=True, **page)
    if tables.wants_data():
        return answer_files.as_data(answer, asked.name)
    return render_template("sql/question.html", answer=answer, failed=False, **page)


def _with_public_files(answer: Answer) -> Answer:
    """Replace each `source` and `sheet` by what the public may see of it, as the visitors' views do."""
    if not {"source", "sheet"} & set(answer.columns):
        return answer
    rows = public.with_public_files(context.connection(), answer.columns, list(answer.rows()))
    return replace(answer, lines=[json.dumps(row) for row in rows])


@blueprint.get("/dictionary")
def data_dictionary() -> str:
    """The dictionary of the views, columns and functions that a visitor can use."""
    connection = context.connection()
    shown = [
        replace(view, columns=[column for column in view.columns if views.shows(view.name, column.name)])
        for view in dictionary.views(connection)
        if view.name in views.VIEWS
    ]
    callable_names = {*views.FUNCTIONS, *views.PURE_FUNCTIONS}
    functions = [each for each in dictionary.functions(connection) if each.name in callable_names]
    return render_template("sql/dictionary.html", views=shown, functions=functions, may_query=may_query())
