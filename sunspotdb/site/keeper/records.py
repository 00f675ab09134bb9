"""What was done: everybody's deliveries, and the keepers' acts."""

from flask import render_template
from sqlalchemy import text

from etl.deliveries import uploads
from store.accounts import acts
from sunspotdb.site import context
from sunspotdb.site.desk import editing
from sunspotdb.site.keeper import access
from sunspotdb.site.tables import Table

blueprint = access.blueprint("records")
_PAGE = 50
_DELIVERIES = text("""
    SELECT delivery_id, min(author) AS author, min(imported_at) AS imported_at, array_agg(source) AS sources,
           count(*) AS files, count(*) FILTER (WHERE undone_at IS NULL) AS standing,
           sum(added) AS added, sum(revised) AS revised, sum(quarantined) AS quarantined
    FROM imports WHERE delivery_id < :before
    GROUP BY delivery_id ORDER BY delivery_id DESC LIMIT :most
""")


@blueprint.get("/deliveries")
def deliveries() -> str:
    rows = Table.read(_DELIVERIES, before=editing.number_asked("before") or editing.LARGEST_ID, most=_PAGE + 1).rows
    return render_template(
        "keeper/deliveries.html",
        deliveries=rows[:_PAGE],
        has_more=len(rows) > _PAGE,
        names_as_sent=uploads.names_as_sent,
    )


@blueprint.get("/acts")
def recorded_acts() -> str:
    skip = editing.number_asked("skip") or 0
    found = acts.newest(context.connection(), _PAGE + 1, skip)
    return render_template("keeper/acts.html", acts=found[:_PAGE], next_skip=len(found) > _PAGE and skip + _PAGE)
