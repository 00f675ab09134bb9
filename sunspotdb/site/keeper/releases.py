"""A look at the next release against the last, and then release, override or withdraw."""

import logging
from collections.abc import Callable
from datetime import date
from functools import partial

from flask import abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from compositor import holds, previews
from compositor.previews import Preview
from compositor.releases import catalogue, versions
from compositor.releases.catalogue import Record
from compositor.wording.verdicts import ReleaseRefusals, Verdicts, in_a_row
from store.accounts import acts
from store.database import Database
from store.errors import SunspotError
from sunspotdb import publishing
from sunspotdb.site import context
from sunspotdb.site.desk import access as desk_access
from sunspotdb.site.keeper import access, jobs, sketches
from sunspotdb.site.keeper.jobs import News

blueprint = access.blueprint("releases")
_log = logging.getLogger(__name__)


@blueprint.get("/releases")
def page() -> str:
    return _page()


@blueprint.post("/releases/look")
def look() -> ResponseReturnValue:
    return _start(_look)


@blueprint.post("/releases/release")
def release() -> ResponseReturnValue:
    override = request.form.get("override", "").strip()
    if "override" in request.form and not override:
        return _page(ReleaseRefusals.OVERRIDE_NEEDS_A_REASON()), 400
    return _start(partial(_release, looked_at=request.form.get("state", ""), override=override or None))


@blueprint.route("/releases/<version>/withdraw", methods=["GET", "POST"])
def withdraw(version: str) -> ResponseReturnValue:
    records = catalogue.records(context.connection())
    bad = next((record for record in records if record.version == version), None) or abort(404)
    latest_then = _latest([record for record in records if record is not bad])
    reason = request.form.get("reason", "").strip()
    show = partial(
        render_template,
        "keeper/withdraw.html",
        bad=bad,
        latest=_latest(records),
        latest_then=latest_then,
        reason=reason,
    )
    if request.method != "POST":
        return show(refusal=None)
    if not reason:
        return show(refusal=ReleaseRefusals.WITHDRAWAL_NEEDS_A_REASON()), 400
    if request.form.get("latest_then", latest_then) != latest_then:
        return show(refusal=ReleaseRefusals.ANOTHER_FALLBACK()), 409
    return _start(partial(_withdraw, version=version, reason=reason))


def _page(refusal: str | None = None) -> str:
    work = jobs.of_the_site()
    is_busy = work.is_busy  # Asked first, so that the page has all that a finished job has stored.
    news = News(refusal, is_refusal=True) if refusal else None if is_busy else work.take_news()
    connection, preview = context.connection(), work.preview
    if is_busy or (preview and preview.state != previews.state(connection)):
        preview = None
    records = catalogue.records(connection)
    return render_template(
        "keeper/releases.html",
        is_busy=is_busy,
        news=news,
        preview=preview,
        sketch=sketches.of_preview(preview) if preview else None,
        culprits=holds.drawings_behind(connection, preview.verdict.held + preview.verdict.warnings) if preview else {},
        records=records[::-1],
        day_of=lambda record: date.fromisoformat(record.stamp[:10]),
        latest=_latest(records),
    )


def _latest(records: list[Record]) -> str:
    """The newest version that is not withdrawn. Empty if there is none."""
    return next((record.version for record in reversed(records) if not record.withdrawal_reason), "")


def _start(work: Callable[[Database], Preview | str]) -> ResponseReturnValue:
    account, job = desk_access.account(), partial(work, context.database())
    with context.stepping_aside():
        has_started = jobs.of_the_site().run(account, job)
    return redirect(url_for(".page"), 303) if has_started else (_page(ReleaseRefusals.BUSY()), 409)


def _look(database: Database) -> Preview:
    with database.transaction(watched=False) as connection:
        return previews.look(connection)


def _release(database: Database, looked_at: str, override: str | None) -> str:
    with database.transaction(watched=False) as connection:
        verdict = previews.release(connection, looked_at, override)
        if verdict.created and override:
            acts.record(connection, Verdicts.OVERRODE(version=verdict.version, reason=override))
        elif verdict.created:
            acts.record(connection, Verdicts.RELEASED(version=verdict.version, run=verdict.run_id))
    if not verdict.created:
        raise SunspotError(verdict.said)
    return verdict.said


def _withdraw(database: Database, version: str, reason: str) -> str:
    done = Verdicts.WITHDREW(version=version)
    with database.transaction(watched=False) as connection:
        versions.withdraw(connection, version, reason)
        acts.record(connection, done)
    try:
        publishing.show_withdrawals(database)
    except (SunspotError, OSError) as error:
        _log.warning("The folder of releases does not show a withdrawal yet: %s", error)
        return in_a_row(done, ReleaseRefusals.FOLDER_WAITS())
    return done
