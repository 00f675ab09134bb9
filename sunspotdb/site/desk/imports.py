"""A digitiser's imports and deliveries: what each did, and its undo."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flask import abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import Row, any_, bindparam, column, select, table, text

from etl.deliveries import previews, replaced
from etl.edits import attention, undo
from etl.edits.attention import Selection
from etl.scans import records
from etl.wording.archive.deliveries import DeliveryActs
from store import sayings
from store.accounts import acts, ownership
from sunspotdb.site import context
from sunspotdb.site.desk import access, comparison, editing
from sunspotdb.site.desk.editing import Attempt
from sunspotdb.site.desk.wording import DeskRefusals
from sunspotdb.site.tables import Table

blueprint = access.blueprint("imports")
_IMPORT = f"/imports/<{editing.ID}:import_id>"
_DELIVERY = f"/deliveries/<{editing.ID}:delivery_id>"
_PAGE, _FINDINGS_SHOWN = 50, 100
_IMPORTS = table(
    "imports",
    *map(column, ("import_id", "source", "format", "added", "unchanged", "revised", "quarantined", "author")),
    *map(column, ("imported_at", "undone_at", "delivery_id", "replaced_by")),
)
_OWN = (
    select(_IMPORTS)
    .where(_IMPORTS.c.import_id == any_(bindparam("own")), _IMPORTS.c.import_id < bindparam("before"))
    .order_by(_IMPORTS.c.import_id.desc())
    .limit(_PAGE + 1)
)
_ONE = select(_IMPORTS).where(_IMPORTS.c.import_id == bindparam("id"))
_DELIVERED = select(_IMPORTS).where(_IMPORTS.c.delivery_id == bindparam("id")).order_by(_IMPORTS.c.import_id)
_REPLACED = text("SELECT import_id FROM imports WHERE replaced_by = :id ORDER BY import_id")
_TYPED_FROM = text("""
    SELECT scan_id FROM core.scan_revisions JOIN core.scans_as_given given USING (scan_id)
    WHERE scan_revisions.change_id = :id AND given.import_id <> :id
""")
_FINDINGS = text("""
    SELECT sheet, line, severity, message, count(*) OVER () AS total,
           (SELECT said FROM core.findings kept WHERE kept.finding_id = findings.finding_id)
    FROM findings WHERE import_id = :id
    ORDER BY array_position(ARRAY['error', 'warning', 'note'], severity), finding_id LIMIT :most
""")
_SERIES = text("""
    SELECT s.name, count(*) AS "count", min(v.day) AS first_day, max(v.day) AS last_day
    FROM core.reference_values v JOIN core.reference_series s USING (series_id)
    WHERE v.change_id = ANY (:ids) GROUP BY 1 ORDER BY 1
""")


@dataclass(frozen=True)
class _Undoable:
    """An import or a delivery."""

    number: int
    is_delivery: bool
    imports: Sequence[Row[Any]]

    @property
    def standing(self) -> list[Row[Any]]:
        return [each for each in self.imports if not each.undone_at]

    @property
    def address(self) -> str:
        if self.is_delivery:
            return url_for(".delivery_page", delivery_id=self.number)
        return url_for(".page", import_id=self.number)


@blueprint.get("/imports")
def listing() -> ResponseReturnValue:
    own = ownership.imports_of(context.connection(), access.account())
    rows = Table.read(_OWN, own=own, before=editing.number_asked("before") or editing.LARGEST_ID).rows
    return render_template("desk/imports.html", imports=rows[:_PAGE], has_more=len(rows) > _PAGE)


@blueprint.get(_IMPORT)
def page(import_id: int) -> ResponseReturnValue:
    found = _import(import_id)
    person_id, month = editing.number_asked("observer"), request.args.get("month")
    compared = None if found.undone_at else comparison.of_import(import_id, person_id, month)
    return render_template(
        "desk/import.html",
        found=found,
        may_undo=_may_undo([found]),
        files_delivered=len(_delivered(found.delivery_id)),
        replaced=Table.read(_REPLACED, id=import_id).rows,
        typed_from=Table.read(_TYPED_FROM, id=import_id).rows,
        findings=_findings(import_id),
        waiting=sum(attention.counted(context.connection(), Selection(import_id=import_id)).values()),
        series=[] if compared else Table.read(_SERIES, ids=[import_id]).rows,
        compared=compared,
        sheets=records.of_imports(context.connection(), [import_id]),
    )


@blueprint.get(_DELIVERY)
def delivery_page(delivery_id: int) -> ResponseReturnValue:
    imports = sorted(_delivered(delivery_id), key=lambda each: previews.in_natural_order(each.source))
    return render_template("desk/delivery.html", imports=imports, may_undo=_may_undo(imports))


@blueprint.route(f"{_IMPORT}/undo", methods=editing.PAGE_AND_FORM)
def undo_page(import_id: int) -> ResponseReturnValue:
    return _undo(_Undoable(import_id, is_delivery=False, imports=[_import(import_id)]))


@blueprint.route(f"{_DELIVERY}/undo", methods=editing.PAGE_AND_FORM)
def undo_delivery_page(delivery_id: int) -> ResponseReturnValue:
    return _undo(_Undoable(delivery_id, is_delivery=True, imports=_delivered(delivery_id)))


def _undo(asked: _Undoable) -> ResponseReturnValue:
    if not _may_undo(asked.imports):
        abort(403, DeskRefusals.ANOTHERS_IMPORT())
    if not asked.standing:
        return redirect(asked.address, 303)
    if request.method != "POST":
        return _foreseen(asked, Attempt())
    with editing.attempt() as tried, access.writing() as connection:
        editing.check(tried, needs_a_reason=False)
        shown = request.form.get("outcome", "")
        undo.undo_as_foreseen(connection, asked.number, tried.reason or None, shown, delivery=asked.is_delivery)
        if access.account().is_keeper:
            act = DeliveryActs.DELIVERY_UNDONE if asked.is_delivery else DeliveryActs.IMPORT_UNDONE
            acts.record(connection, act(number=asked.number))
    return (_foreseen(asked, tried), 409) if tried.refusal else redirect(asked.address, 303)


def _foreseen(asked: _Undoable, tried: Attempt) -> str:
    """The page that shows what an undo would do, and asks whether to do it."""
    foreseen = None
    with editing.attempt() as trial, access.writing() as connection:
        foreseen = undo.foresee(connection, asked.number, delivery=asked.is_delivery)
    return render_template(
        "desk/undo.html",
        asked=asked,
        foreseen=foreseen,
        coming_back=replaced.coming_back(context.connection(), asked.number, delivery=asked.is_delivery),
        series=Table.read(_SERIES, ids=[each.import_id for each in asked.standing]).rows,
        refusal=trial.refusal or tried.refusal,
        reason=tried.reason,
    )


def _findings(import_id: int) -> list[dict[str, Any]]:
    rows = Table.read(_FINDINGS, id=import_id, most=_FINDINGS_SHOWN).rows
    return [row._asdict() | {"message": sayings.from_json(row.said, row.message)} for row in rows]


def _may_undo(imports: Sequence[Row[Any]]) -> bool:
    return ownership.may_undo(context.connection(), access.account(), [each.import_id for each in imports])


def _import(import_id: int) -> Row[Any]:
    return (Table.read(_ONE, id=import_id).rows or abort(404, DeskRefusals.NO_SUCH_IMPORT()))[0]


def _delivered(delivery_id: int) -> Sequence[Row[Any]]:
    return Table.read(_DELIVERED, id=delivery_id).rows or abort(404, DeskRefusals.NO_SUCH_DELIVERY())
