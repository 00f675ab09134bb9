"""Type from the sheet: what waits, and one sheet after another beside its form."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import Connection

from etl.scans import counting, describing, records, turns
from etl.scans.counting import Counted, Typed
from etl.scans.records import Scan
from sunspotdb.site import context
from sunspotdb.site.desk import access, editing
from sunspotdb.site.pages import sheets

blueprint = access.blueprint("counts")
_SET_ASIDE_SHOWN = 20
_DONE = "saved", "skipped", "set_aside"


@dataclass(frozen=True)
class Form:
    typed: Typed
    was: Typed
    """What the cells held when the sheet was opened."""
    problems: Mapping[str, str] = field(default_factory=dict)
    doubts: Sequence[str] = ()
    refusal: str | None = None
    """A fault of no single cell."""

    @property
    def focus(self) -> str:
        """The first faulty cell; else the groups, if they are in doubt or stored; else the first empty cell."""
        if self.problems:
            return next(name for name in Typed._fields if name in self.problems)
        if self.doubts or self.typed.groups:
            return "groups"
        return next(name for name, cell in self.typed._asdict().items() if not cell)

    @property
    def agreement(self) -> str:
        """What the button that confirms sends. It holds for these values and these doubts alone."""
        return hashlib.sha256("\n".join([*self.typed, *self.doubts]).encode()).hexdigest()


@dataclass(frozen=True)
class JustDone:
    what: str
    scan: Scan
    stored: Typed


@blueprint.get("/sheets/", strict_slashes=False)
def listing() -> str:
    connection = context.connection()
    return render_template(
        "desk/sheets.html",
        piles=turns.piles(connection),
        set_aside=turns.last_set_aside(connection, _SET_ASIDE_SHOWN),
        none_free="none_free" in request.args,
        just_done=_just_done(),
        only=_only(),
    )


@blueprint.get("/sheets/next")
def next_sheet() -> ResponseReturnValue:
    return _onward(None)


@blueprint.route(f"/sheets/<{editing.ID}:scan_id>", methods=editing.PAGE_AND_FORM)
def sheet(scan_id: int) -> ResponseReturnValue:
    scan = sheets.found(scan_id)
    if request.method != "POST":
        return _page(scan)
    action = request.form.get("action")
    if action == "skip":
        with context.transaction() as connection:
            turns.skip(connection, access.account().account_id, scan_id)
        return _onward(scan, skipped=scan_id)
    if action in ("set_aside", "bring_back"):
        return _set_aside(scan, action == "set_aside")
    return _save(scan)


def _save(scan: Scan) -> ResponseReturnValue:
    typed, was = _cells(), _cells("was_")
    with editing.attempt() as tried:
        try:
            with access.writing() as connection:
                counted = _stored(connection, scan.scan_id, typed, was)
        except counting.CellsRefusedError as error:
            return _page(scan, Form(typed, was, problems=error.problems)), 422
        except counting.UnconfirmedError as error:
            return _page(scan, Form(typed, was, doubts=error.doubts)), 422
    if tried.refusal:
        return _page(scan, Form(typed, was, refusal=tried.refusal)), 422
    if counted.notices:
        return _page(sheets.found(scan.scan_id), notices=counted.notices)
    return _onward(scan, saved=scan.scan_id)


def _stored(connection: Connection, scan_id: int, typed: Typed, was: Typed) -> Counted:
    try:
        return counting.save(connection, scan_id, typed, was=was)
    except counting.UnconfirmedError as error:
        if request.form.get("agreed") != Form(typed, was, doubts=error.doubts).agreement:
            raise
    return counting.save(connection, scan_id, typed, confirmed=True, was=was)


def _set_aside(scan: Scan, is_no_drawing: bool) -> ResponseReturnValue:
    with editing.attempt() as tried, access.writing() as connection:
        describing.describe(connection, scan.scan_id, set_aside=is_no_drawing)
    if tried.refusal:
        return _page(scan, Form(_cells(), _cells("was_"), refusal=tried.refusal)), 422
    if is_no_drawing:
        return _onward(scan, set_aside=scan.scan_id)
    return redirect(url_for(".sheet", scan_id=scan.scan_id, observer=_only()), 303)


def _onward(after: Scan | None, **done: Any) -> ResponseReturnValue:
    account_id = access.account().account_id
    with context.transaction() as connection:
        next_id = turns.take_next(connection, account_id, _only(), after)
    if next_id is None:
        return redirect(url_for(".listing", observer=_only(), none_free=1, **done), 303)
    return redirect(url_for(".sheet", scan_id=next_id, observer=_only(), **done), 303)


def _page(scan: Scan, form: Form | None = None, notices: Sequence[str] = ()) -> str:
    if form is None:
        stored = counting.shown(context.connection(), scan)
        form = Form(stored, stored)
    [shown], just_done = sheets.marked([scan]), _just_done()
    account_id = access.account().account_id
    with context.transaction() as connection:
        turn = turns.begin(connection, account_id, scan, _only())
    told = {"form": form, "turn": turn, "notices": notices, "just_done": just_done, "only": _only()}
    return render_template("desk/sheet.html", **shown._asdict(), **told)


def _cells(prefix: str = "") -> Typed:
    return Typed(*(request.form.get(prefix + name, "") for name in Typed._fields))


def _only() -> int | None:
    """The observer whose sheets alone the person has asked for."""
    return editing.number_asked("observer")


def _just_done() -> JustDone | None:
    """What `_onward` has put into the address, with that sheet as the archive has it now."""
    what = next((name for name in _DONE if name in request.args), None)
    if what is None:
        return None
    try:
        scan = records.get(context.connection(), editing.number_asked(what) or 0)
    except records.NoSuchScanError:
        return None
    return JustDone(what, scan, counting.shown(context.connection(), scan))
