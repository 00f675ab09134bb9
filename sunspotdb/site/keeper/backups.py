"""When and where backups were made, and making one."""

from http import HTTPStatus
from typing import cast

from flask import current_app, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from scheduler import backups
from scheduler.backups import on_request, safety
from store.accounts import acts
from store.errors import SunspotError
from sunspotdb.site import context
from sunspotdb.site.keeper import access

blueprint = access.blueprint("backups")


@blueprint.get("/backups")
def show() -> str:
    connection, database, maker = context.connection(), context.database(), _maker()
    is_busy = maker.is_busy  # Before the folder is read, or a backup that ends meanwhile would be missed.
    try:
        folder, refusal = on_request.folder(connection, database), None
    except SunspotError as error:
        folder, refusal = None, error.said
    return render_template(
        "keeper/backups.html",
        place=safety.place(connection),
        warning=safety.warning(connection, database),
        is_external=database.server is None,
        folder=folder,
        refusal=refusal,
        backups=backups.listing(connection, folder) if folder else [],
        shelf=backups.shelf_of(connection, folder) if folder else None,
        is_busy=is_busy,
        maker=maker,
    )


@blueprint.post("/backups")
def make() -> ResponseReturnValue:
    try:
        folder = on_request.folder(context.connection(), context.database())
    except SunspotError:  # The page says why.
        return show(), HTTPStatus.CONFLICT
    with access.setting() as connection:
        acts.record(connection, on_request.BackupRequests.ASKED())
    _maker().begin(folder)
    return redirect(url_for(".show"), HTTPStatus.SEE_OTHER)


def _maker() -> on_request.Maker:
    made = current_app.extensions.setdefault("backups", on_request.Maker(context.database()))
    return cast(on_request.Maker, made)
