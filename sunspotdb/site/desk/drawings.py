"""A drawing's history, and the form that corrects or withdraws it."""

from collections.abc import Sequence

from flask import abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import text

from etl.edits import attention, corrections
from etl.edits.attention import Drawing
from etl.notation.moments import typed_dates
from sunspotdb.site import context, periods
from sunspotdb.site.desk import access, editing, evidence
from sunspotdb.site.desk.editing import Attempt
from sunspotdb.site.desk.wording import DeskRefusals
from sunspotdb.site.pages import scan_pages
from sunspotdb.site.tables import Table

blueprint = access.blueprint("drawings")
_DRAWING = f"/drawings/<{editing.ID}:drawing_id>"
_HISTORY = text("""
    SELECT h.*, r.origin_id FROM drawing_history h JOIN core.drawing_revisions r USING (drawing_id, revision)
    WHERE drawing_id = :id ORDER BY revision DESC
""")
_OF_THE_DAY = text("""
    SELECT h.* FROM drawing_history h JOIN core.latest_revisions r USING (drawing_id, revision)
    WHERE h.day = :day AND r.day = :day AND NOT r.dropped ORDER BY h.observer, h.time
""")


@blueprint.get("/drawings")
def listing() -> ResponseReturnValue:
    written = typed_dates.in_digits(request.args.get("day", ""))
    day = periods.start_of("day", written) if written else None
    return render_template("desk/drawings.html", day=day, drawings=Table.read(_OF_THE_DAY, day=day) if day else None)


@blueprint.route(_DRAWING, methods=editing.PAGE_AND_FORM)
def page(drawing_id: int) -> ResponseReturnValue:
    return _change(drawing_id) if request.method == "POST" else render_page(drawing_id, Attempt())


def _change(drawing_id: int) -> ResponseReturnValue:
    withdraws, consequences = request.form.get("action") == "withdraw", []
    with editing.attempt() as tried, access.writing() as connection:
        corrections.require_revision(connection, drawing_id, editing.number_asked("revision"))
        editing.check(tried, takes_changes=not withdraws)
        if withdraws:
            corrections.withdraw(connection, drawing_id, tried.reason)
        else:
            changes = tried.changes_as_meant()
            consequences = corrections.correct(connection, drawing_id, changes, tried.reason).consequences
    if tried.refusal:
        return render_page(drawing_id, tried), 422
    if consequences:
        return render_page(drawing_id, Attempt(), consequences)
    return redirect(url_for(".page", drawing_id=drawing_id, saved=1), 303)


def render_page(drawing_id: int, tried: Attempt, consequences: Sequence[str] = ()) -> str:
    drawing, history = _drawing(drawing_id), Table.read(_HISTORY, id=drawing_id)
    latest = history.rows[0]
    return render_template(
        "desk/drawing.html",
        drawing=drawing,
        history=history,
        doubts=attention.doubts_of(context.connection(), [drawing_id]).values(),
        excerpt=evidence.Files().excerpt(latest.origin_id, latest.sheet, latest.line),
        others=evidence.beside(drawing.fields),
        scans=scan_pages.marked(scan_pages.of_drawings([drawing_id])),
        tried=tried,
        consequences=consequences,
    )


def _drawing(drawing_id: int) -> Drawing:
    found = attention.drawings(context.connection(), [drawing_id])
    return found.get(drawing_id) or abort(404, DeskRefusals.NO_SUCH_DRAWING())
