"""A digitiser's imports: what each did, and its undo."""

from typing import Any

from flask import abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import Row

from etl.edits import attention, undo
from etl.edits.attention import Selection
from sunspotdb.site import context
from sunspotdb.site.desk import access, comparison, editing
from sunspotdb.site.desk.editing import Attempt
from sunspotdb.site.tables import Table

blueprint = access.blueprint("imports")
_IMPORT = f"/imports/<{editing.ID}:import_id>"
_PAGE, _FINDINGS_SHOWN = 50, 100
_COLUMNS = "import_id, source, added, unchanged, revised, quarantined, author, imported_at, undone_at"
_OWN = f"""
    SELECT {_COLUMNS} FROM imports WHERE author = :name AND import_id < :before ORDER BY import_id DESC LIMIT {_PAGE + 1}
"""
_ONE = f"SELECT {_COLUMNS} FROM imports WHERE import_id = :id"
_FINDINGS = f"""
    SELECT sheet, line, severity, message, count(*) OVER () AS total FROM findings WHERE import_id = :id
    ORDER BY array_position(ARRAY['error', 'warning', 'note'], severity), finding_id LIMIT {_FINDINGS_SHOWN}
"""
_SERIES = """
    SELECT s.name, count(*) AS "count", min(v.day) AS first_day, max(v.day) AS last_day
    FROM core.reference_values v JOIN core.reference_series s USING (series_id) WHERE v.change_id = :id GROUP BY 1
"""


@blueprint.get("/imports")
def listing() -> ResponseReturnValue:
    rows = Table(_OWN, name=access.account().name, before=editing.number_asked("before") or editing.LARGEST_ID).rows
    return render_template("desk/imports.html", imports=rows[:_PAGE], has_more=len(rows) > _PAGE)


@blueprint.get(_IMPORT)
def page(import_id: int) -> ResponseReturnValue:
    found = _import(import_id)
    person_id, month = editing.number_asked("observer"), request.args.get("month")
    compared = None if found.undone_at else comparison.of_import(import_id, person_id, month)
    return render_template(
        "desk/import.html",
        found=found,
        is_own=found.author == access.account().name,
        findings=Table(_FINDINGS, id=import_id).rows,
        waiting=sum(attention.counted(context.connection(), Selection(import_id=import_id)).values()),
        series=[] if compared else Table(_SERIES, id=import_id).rows,
        compared=compared,
    )


@blueprint.route(f"{_IMPORT}/undo", methods=editing.PAGE_AND_FORM)
def undo_page(import_id: int) -> ResponseReturnValue:
    found = _own(import_id)
    if found.undone_at:
        return _to_its_page(found)
    if request.method != "POST":
        return _foreseen(found, Attempt())
    with editing.attempt() as tried, access.writing() as connection:
        editing.check(tried, needs_a_reason=False)
        undo.undo_as_foreseen(connection, import_id, tried.reason or None, request.form.get("outcome", ""))
    return (_foreseen(found, tried), 409) if tried.refusal else _to_its_page(found)


def _foreseen(found: Row[Any], tried: Attempt) -> str:
    foreseen = None
    with editing.attempt() as trial, access.writing() as connection:
        foreseen = undo.foresee(connection, found.import_id)
    return render_template(
        "desk/undo.html",
        found=found,
        foreseen=foreseen,
        series=Table(_SERIES, id=found.import_id).rows,
        refusal=trial.refusal or tried.refusal,
        reason=tried.reason,
    )


def _to_its_page(found: Row[Any]) -> ResponseReturnValue:
    return redirect(url_for(".page", import_id=found.import_id), 303)


def _import(import_id: int) -> Row[Any]:
    return (Table(_ONE, id=import_id).rows or abort(404, "There is no such import."))[0]


def _own(import_id: int) -> Row[Any]:
    found = _import(import_id)
    if found.author != access.account().name:
        abort(403, "Only the person who made an import can undo it here. The keeper can undo any.")
    return found
