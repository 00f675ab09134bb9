"""Typing counts from scans: the list of sheets that wait, and each sheet beside its form."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import Connection

from etl.scans import counting, describing, measuring, records, turns
from etl.scans.counting import Counted, Typed
from etl.scans.records import Scan
from sunspotdb.site import context
from sunspotdb.site.desk import access, editing
from sunspotdb.site.pages import scan_pages

blueprint = access.blueprint("counts")
_SET_ASIDE_SHOWN = 20
_DONE = "saved", "skipped", "set_aside"
_IN_PLACE = "X-In-Place"
"""The header with which sheet_typing.js asks for the next sheet's page itself, instead of a redirect to it."""


@dataclass(frozen=True)
class Form:
    typed: Typed
    was: Typed
    """What the cells held when the sheet was opened."""
    problems: Mapping[str, str] = field(default_factory=dict)
    doubts: Sequence[str] = ()
    refusal: str | None = None
    """A refusal that concerns the whole form, and no single cell."""

    @property
    def focus(self) -> str:
        """The cell that gets the cursor: the first faulty one, or the groups if doubted or filled, or the first empty."""
        if self.problems:
            return next(name for name in Typed._fields if name in self.problems)
        if self.doubts or self.typed.groups:
            return "groups"
        return next(name for name, cell in self.typed._asdict().items() if not cell)

    @property
    def agreement(self) -> str:
        """A hash that the confirming button sends, so that it confirms only these values and these doubts."""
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
        "desk/sheets/sheets.html",
        piles=turns.piles(connection),
        set_aside=turns.last_set_aside(connection, _SET_ASIDE_SHOWN),
        none_free="none_free" in request.args,
        just_done=_just_done(connection),
        only=_chosen_observer(),
    )


@blueprint.get("/sheets/next")
def next_sheet() -> ResponseReturnValue:
    with context.transaction() as connection:
        return _onward(connection, None)


@blueprint.route(f"/sheets/<{editing.ID}:scan_id>", methods=editing.PAGE_AND_FORM)
def sheet(scan_id: int) -> ResponseReturnValue:
    """Show a sheet or save its form. Each takes one transaction, since a further connection delays the next sheet."""
    if request.method != "POST":
        return _page(scan_id)
    action = request.form.get("action")
    if action == "skip":
        return _skip(scan_id)
    typed, was = _cells(), _cells("was_")
    with editing.attempt() as tried:
        try:
            if action in ("set_aside", "bring_back"):
                return _set_aside(scan_id, action == "set_aside")
            return _save(scan_id, typed, was)
        except counting.CellsRefusedError as error:
            return _page(scan_id, Form(typed, was, problems=error.problems)), 422
        except counting.UnconfirmedError as error:
            return _page(scan_id, Form(typed, was, doubts=error.doubts)), 422
    return _page(scan_id, Form(typed, was, refusal=tried.refusal)), 422


@blueprint.errorhandler(404)
def gone(_error: Exception) -> ResponseReturnValue:
    """The page for a sheet that is gone: its delivery can be undone while somebody has the sheet open."""
    return render_template("desk/sheets/sheet_gone.html"), 404


def _save(scan_id: int, typed: Typed, was: Typed) -> ResponseReturnValue:
    with access.writing() as connection:
        scan = records.get(connection, scan_id)
        counted = _store_if_agreed(connection, scan_id, typed, was)
        if not counted.notices:
            if _IN_PLACE in request.headers:
                return _next_in_place(connection, scan)
            return _onward(connection, scan, saved=scan_id)
    return _page(scan_id, notices=counted.notices)


def _next_in_place(connection: Connection, saved: Scan) -> ResponseReturnValue:
    """The page that `_onward` would lead to, with its address in a header."""
    next_id = turns.take_next(connection, access.account().account_id, _chosen_observer(), saved)
    if next_id is None:
        return _onward(connection, saved, saved=saved.scan_id)
    with context.reading_on(connection):
        page = _rendered(connection, next_id, _done(connection, "saved", saved.scan_id))
    return page, {
        "Content-Location": url_for(".sheet", scan_id=next_id, observer=_chosen_observer(), saved=saved.scan_id)
    }


def _store_if_agreed(connection: Connection, scan_id: int, typed: Typed, was: Typed) -> Counted:
    try:
        return counting.save(connection, scan_id, typed, was=was)
    except counting.UnconfirmedError as error:
        if request.form.get("agreed") != Form(typed, was, doubts=error.doubts).agreement:
            raise
    return counting.save(connection, scan_id, typed, confirmed=True, was=was)


def _skip(scan_id: int) -> ResponseReturnValue:
    scan = scan_pages.scan_or_404(scan_id)
    with context.transaction() as connection:
        turns.skip(connection, access.account().account_id, scan_id)
        return _onward(connection, scan, skipped=scan_id)


def _set_aside(scan_id: int, is_no_drawing: bool) -> ResponseReturnValue:
    with access.writing() as connection:
        scan = describing.describe(connection, scan_id, set_aside=is_no_drawing).scan
        if is_no_drawing:
            return _onward(connection, scan, set_aside=scan_id)
    return redirect(url_for(".sheet", scan_id=scan_id, observer=_chosen_observer()), 303)


def _onward(connection: Connection, after: Scan | None, **done: Any) -> ResponseReturnValue:
    """Reserve the next free sheet for the person, and lead to it. `done` goes into its address."""
    next_id = turns.take_next(connection, access.account().account_id, _chosen_observer(), after)
    if next_id is None:
        return redirect(url_for(".listing", observer=_chosen_observer(), none_free=1, **done), 303)
    return redirect(url_for(".sheet", scan_id=next_id, observer=_chosen_observer(), **done), 303)


def _page(scan_id: int, form: Form | None = None, notices: Sequence[str] = ()) -> str:
    with context.transaction() as connection:
        return _rendered(connection, scan_id, _just_done(connection), form, notices)


def _rendered(
    connection: Connection,
    scan_id: int,
    just_done: JustDone | None,
    form: Form | None = None,
    notices: Sequence[str] = (),
) -> str:
    scan = scan_pages.scan_or_404(scan_id, connection)
    stored = counting.stored_cells(connection, scan)
    return render_template(
        "desk/sheets/sheet.html",
        scan=scan,
        form=form or Form(stored, stored),
        notices=notices,
        measurement=measuring.of_scan(connection, scan_id) if scan.drawing_id else None,
        turn=turns.begin(connection, access.account().account_id, scan, _chosen_observer()),
        just_done=just_done,
        only=_chosen_observer(),
    )


def _cells(prefix: str = "") -> Typed:
    return Typed(*(request.form.get(prefix + name, "") for name in Typed._fields))


def _chosen_observer() -> int | None:
    """The observer whose sheets alone the person has asked for."""
    return editing.number_asked("observer")


def _just_done(connection: Connection) -> JustDone | None:
    """What `_onward` has put into the address, with that sheet as the archive has it now."""
    what = next((name for name in _DONE if name in request.args), None)
    return _done(connection, what, editing.number_asked(what) or 0) if what else None


def _done(connection: Connection, what: str, scan_id: int) -> JustDone | None:
    try:
        scan = records.get(connection, scan_id)
    except records.NoSuchScanError:
        return None
    return JustDone(what, scan, counting.stored_cells(connection, scan))
