"""Type a month: choose whose and which, and fill in its grid. Or move or confirm it as a whole."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import date, timedelta
from typing import Any

from flask import abort, make_response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from etl.edits.months import doubted, grid, moving, saving, totals
from etl.edits.months.grid import Month, Row
from etl.wording.archive.months import MovedMonths, TypedMonths
from store import days, names
from store.errors import Interrupted, SunspotError, Unreachable
from store.register import ties
from sunspotdb.site import context, periods
from sunspotdb.site.desk import access, editing, month_form

blueprint = access.blueprint("months")
_LONGEST_REASON = 500


@blueprint.get("/month")
def choose() -> ResponseReturnValue:
    if not request.args and (own := ties.observer_of(context.connection(), access.account().account_id)):
        return redirect(_address(Month(own, ties.month_to_open(days.to_date(days.today())))))
    if "year" not in request.args:
        return _choice(days.to_date(days.today()))
    try:
        first = date(int(request.args["year"]), int(request.args.get("month", "")), 1)
    except (ValueError, OverflowError):
        return _choice(days.to_date(days.today()), TypedMonths.CHOOSE()), 400
    return redirect(_address(_month(first)))


@blueprint.get("/month/<written>")
def show(written: str) -> ResponseReturnValue:
    month = _month(periods.start_of("month", written))
    with _or_choose_again(month.first):
        rows = grid.with_every_day(month, grid.stored(context.connection(), month))
    saved = {name: request.args.get(name, type=int) for name in ("added", "revised", "withdrawn", "import_id")}
    return _page(month, rows, saved=saved if saved["added"] is not None else None)


@blueprint.post("/month/<written>")
def save(written: str) -> ResponseReturnValue:
    month = _month(periods.start_of("month", written))
    rows = month_form.rows(month, request.form)
    if "reshape" in request.form:
        return _reshaped(month, rows)
    reason = names.tidy(request.form.get("reason", ""))[:_LONGEST_REASON]
    try:
        with access.writing() as connection:
            saved = saving.save(connection, month, rows, reason, _agreed())
    except (Unreachable, Interrupted):
        raise
    except saving.RowsRefusedError as error:
        return _page(month, error.rows, problem=error.said), 422
    except SunspotError as error:
        return _page(month, rows, problem=error.said), 422
    return redirect(_address(month, halves=request.form.get("halves"), **asdict(saved)), 303)


@blueprint.route("/month/<written>/settle", methods=editing.PAGE_AND_FORM)
def settle(written: str) -> ResponseReturnValue:
    """Show the form that moves or confirms a whole month, or carry it out."""
    month = _month(periods.start_of("month", written))
    if request.method != "POST":
        return _whole_month_page(month, _outcome_in_words(month))
    with editing.attempt() as tried, access.writing() as connection:
        editing.check(tried, takes_changes=False)
        grid.require_unchanged(connection, month, request.form.get("token", ""))
        if request.form.get("action") == "confirm":
            return _show_outcome(month, confirmed=doubted.confirm(connection, month, tried.reason))
        to = grid.first_day(request.form.get("to", ""))
        moved = moving.move(connection, month, to, tried.reason)
        return _show_outcome(Month(month.observer, to), out_of=periods.written_month(month.first), **asdict(moved))
    return _refused(month, tried.refusal)


@blueprint.post("/month/<written>/take-back")
def take_back(written: str) -> ResponseReturnValue:
    month = _month(periods.start_of("month", written))
    with editing.attempt() as tried, access.writing() as connection:
        return _show_outcome(month, taken_back=moving.take_back(connection, editing.number_asked("move") or 0, None))
    return _refused(month, tried.refusal)


def _agreed() -> list[int]:
    """The drawings whose box "Withdraw this drawing" is ticked."""
    return request.form.getlist("withdraw", int)


def _show_outcome(month: Month, **outcome: Any) -> ResponseReturnValue:
    return redirect(
        url_for(".settle", written=periods.written_month(month.first), observer=month.observer, **outcome), 303
    )


def _outcome_in_words(month: Month) -> list[str]:
    """The outcome that `_show_outcome` has put into the address."""
    asked = request.args
    if (count := asked.get("confirmed", type=int)) is not None:
        return [MovedMonths.CONFIRMED(n=count, observer=month.observer, month=month.first)]
    if (count := asked.get("taken_back", type=int)) is not None:
        return [MovedMonths.TAKEN_BACK(n=count)]
    if (count := asked.get("moved", type=int)) is None:
        return []
    left = asked.getlist("no_such_days", int), asked.getlist("days_taken", int)
    out_of = Month(month.observer, periods.start_of("month", asked.get("out_of", "")))
    return moving.Moved(editing.number_asked("change_id") or 0, count, *left).told(out_of, month.first)


def _whole_month_page(month: Month, told: list[str], refusal: str | None = None) -> str:
    outcome = {"told": told, "move": editing.number_asked("change_id"), "refusal": refusal}
    return render_template("desk/months/month_settled.html", month=month, **outcome, **_as_a_whole(month))


def _refused(month: Month, refusal: str | None) -> ResponseReturnValue:
    return _whole_month_page(month, [], refusal=refusal), 422


def _as_a_whole(month: Month) -> dict[str, Any]:
    connection = context.connection()
    return {"doubt": doubted.find(connection, month), "token": grid.token(connection, month)}


def _reshaped(month: Month, rows: list[Row]) -> str:
    """The grid with more columns or one more row, and nothing saved."""
    if request.form["reshape"] == "halves":
        return _page(month, rows, wants_halves=True, unsaved=True)
    extra = [Row(day) for day in month.days if str(day.day) == request.form.get("extra_day")]
    rows = grid.with_every_day(month, (rows + extra)[: grid.MOST_ROWS])
    return _page(month, rows, focused=extra[0] if extra else None, unsaved=True)


def _month(first: date) -> Month:
    with _or_choose_again(first):
        return grid.find(context.connection(), request.args.get("observer", ""), first)


@contextmanager
def _or_choose_again(first: date) -> Iterator[None]:
    """Answer a refusal within the block with the page on which an observer and a month are chosen."""
    try:
        yield
    except (Unreachable, Interrupted):
        raise
    except SunspotError as error:
        abort(make_response(_choice(first, error.said), 400))


def _address(month: Month, **more: Any) -> str:
    return url_for(".show", written=periods.written_month(month.first), observer=month.observer, **more)


def _choice(first: date, problem: str | None = None) -> str:
    return render_template(
        "desk/months/month_choice.html",
        observers=grid.observers(context.connection()),
        months=[date(first.year, number, 1) for number in range(1, 13)],
        first=first,
        problem=problem,
    )


def _page(month: Month, rows: list[Row], wants_halves: bool = False, **state: Any) -> str:
    connection = context.connection()
    known = grid.observers(connection)
    alike = (
        None if month.observer in known else [Month(name, month.first) for name in grid.alike(month.observer, known)]
    )
    has_halves = any(row.was.has_halves or row.typed.has_halves for row in rows)
    halves = wants_halves or has_halves or bool(request.values.get("halves"))
    beside = month.first - timedelta(1), periods.last_of_month(month.first) + timedelta(1)
    return render_template(
        "desk/months/month.html",
        month=month,
        address=_address,
        lines=list(month_form.lines(rows)),
        columns=month_form.columns(halves),
        halves=halves,
        vocabulary=month_form.pasting_vocabulary(),
        doubts=grid.doubts(connection, rows),
        set_aside=grid.set_aside(connection, month),
        agreed=_agreed(),
        counts_of=totals.counts_of,
        sums=totals.of_month(rows),
        **_as_a_whole(month),
        move=moving.latest_into(connection, month),
        alike=alike,
        beside=[other for day in beside if (other := Month(month.observer, day.replace(day=1))).days],
        longest_reason=_LONGEST_REASON,
        **{"saved": None, "problem": None, "focused": None, "unsaved": False} | state,
    )
