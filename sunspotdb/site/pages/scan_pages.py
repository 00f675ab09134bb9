"""A scan's page and picture, and the small scans of other pages. `store/public.py` says who may see them."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from flask import Blueprint, Response, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import Connection

from etl.edits import attention
from etl.scans import measuring, of_items, overlay, records
from etl.scans.measuring import Measurement
from etl.scans.records import Scan
from store import public
from store.accounts import Account
from store.sayings import Phrase
from sunspotdb.site import context
from sunspotdb.site.accounts import sessions

blueprint = Blueprint("sheets", __name__)


class SheetRefusals(Phrase):
    SIGN_IN = "Sheets are shown to people who are signed in."
    NO_SUCH_SHEET = "There is no such sheet."


class Marked(NamedTuple):
    scan: Scan
    measurement: Measurement | None


class OfADay(NamedTuple):
    shown: list[Marked]
    needs_signing_in: bool
    """Whether there are sheets that the visitor may not see."""


@blueprint.get("/sheets/<int:scan_id>")
def page(scan_id: int) -> ResponseReturnValue:
    account = sessions.account()
    if not _may_see_sheets(account):
        return redirect(url_for("signing_in.sign_in", next=request.path))
    [sheet] = marked([_shown_to(account, scan_id)])
    drawing_id = sheet.scan.drawing_id
    drawing = attention.drawings(context.connection(), [drawing_id])[drawing_id] if drawing_id else None
    return render_template(
        "sheet.html",
        **sheet._asdict(),
        places=overlay.stored_places(*sheet),
        drawing=drawing,
        is_digitiser=_is_digitiser(account),
        version=None,
    )


@blueprint.get("/sheets/<int:scan_id>.jpg")
def picture(scan_id: int) -> Response:
    """A scan's picture, which no shared cache may keep.

    A browser must ask again before each use, since the keeper can close the sheets. A digitiser's browser need not ask
    for some minutes, so that the next sheet to type is there at once.
    """
    account = sessions.account()
    if not _may_see_sheets(account):
        abort(403, SheetRefusals.SIGN_IN())
    scan = _shown_to(account, scan_id)
    response = Response(records.screen(context.connection(), scan.scan_id), mimetype="image/jpeg")
    response.headers["Cache-Control"] = "private, max-age=600" if _is_digitiser(account) else "private, no-cache"
    response.vary.add("Cookie")
    response.headers["Cross-Origin-Resource-Policy"] = "same-origin"
    response.add_etag()
    response.make_conditional(request)
    return response


def of_a_day(drawing_ids: Collection[int]) -> OfADay:
    """The scans of a day's drawings. The account is looked up only if there is a cookie, so the page can be cached."""
    scans = [scan for scan in of_drawings(drawing_ids) if public.shows_scan(context.connection(), scan.drawing_id)]
    if not scans:
        return OfADay([], needs_signing_in=False)
    if _may_see_sheets(sessions.account() if context.SESSION_COOKIE in request.cookies else None):
        return OfADay(marked(scans), needs_signing_in=False)
    return OfADay([], needs_signing_in=True)


def of_drawings(drawing_ids: Collection[int]) -> list[Scan]:
    return of_items.of_drawings(context.connection(), drawing_ids)


def marked(scans: Iterable[Scan]) -> list[Marked]:
    by_id = {scan.scan_id: scan for scan in scans}
    measurements = measuring.of_scans(context.connection(), list(by_id)) if by_id else {}
    return [Marked(scan, measurements.get(scan_id)) for scan_id, scan in by_id.items()]


def scan_or_404(scan_id: int, connection: Connection | None = None) -> Scan:
    try:
        return records.get(connection or context.connection(), scan_id)
    except records.NoSuchScanError:
        abort(404, SheetRefusals.NO_SUCH_SHEET())


def _is_digitiser(account: Account | None) -> bool:
    return account is not None and account.is_digitiser


def _may_see_sheets(account: Account | None) -> bool:
    return public.shows_sheets(context.connection(), is_signed_in=account is not None)


def _shown_to(account: Account | None, scan_id: int) -> Scan:
    scan = scan_or_404(scan_id)
    if not (_is_digitiser(account) or public.shows_scan(context.connection(), scan.drawing_id)):
        abort(404, SheetRefusals.NO_SUCH_SHEET())
    return scan
