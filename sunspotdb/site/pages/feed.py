"""The Atom feed: each new month's bulletin, and withdrawals."""

import re
import uuid
from datetime import UTC, datetime
from typing import Any, NamedTuple

from flask import Response, render_template, url_for
from sqlalchemy import Row, text

from compositor.releases import citing, news
from store.sayings import Phrase
from sunspotdb import languages
from sunspotdb.site import context, periods
from sunspotdb.site.pages import versions

blueprint = versions.blueprint("feed")
_MOST_OF_A_KIND = 24
_FIRST_RELEASE = text("SELECT coalesce(min(released_at), 'epoch') FROM core.releases")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class FeedWords(Phrase):
    BULLETIN = "Sunspot bulletin for {month:month}"
    FINAL = "Version {version} has the results for {month:month}."
    PROVISIONAL = "Version {version} has provisional results for {month:month}. Late drawings may still change them."
    WITHDRAWN = "Version {version} is withdrawn"


class Entry(NamedTuple):
    subject: str
    """A lasting key, like month/2001-03. Feed readers know an entry again by an id made from it."""
    title: str
    summary: str
    address: str
    updated: datetime


@blueprint.get("/feed.atom")
def atom() -> Response:
    connection = context.connection()
    founded: datetime = connection.execute(_FIRST_RELEASE).scalar_one().astimezone(UTC)
    entries = [
        *map(_bulletin, news.bulletins(connection, _MOST_OF_A_KIND)),
        *map(_withdrawal, news.withdrawals(connection, _MOST_OF_A_KIND)),
    ]
    entries.sort(key=lambda entry: entry.updated, reverse=True)

    def id_of(subject: str) -> str:
        """The archive's first release tells it from other archives, so the site can move without repeating its news."""
        return uuid.uuid5(uuid.NAMESPACE_URL, f"sunspotdb:{founded.isoformat()}/{subject}").urn

    xml = render_template(
        "feed.xml",
        entries=entries,
        id_of=id_of,
        language_code=languages.current().code,
        updated=entries[0].updated if entries else founded,
        publisher=citing.current(connection).publisher,
    )
    return Response(_NOT_IN_XML.sub(" ", xml), mimetype="application/atom+xml")


def _bulletin(row: Row[Any]) -> Entry:
    month = periods.written_month(row.month)
    summary = FeedWords.PROVISIONAL if row.provisional else FeedWords.FINAL
    return Entry(
        subject=f"month/{month}",
        title=FeedWords.BULLETIN(month=row.month),
        summary=summary(version=row.version, month=row.month),
        address=url_for("calendar.month", written=month, version=row.version, _external=True),
        updated=row.released_at,
    )


def _withdrawal(row: Row[Any]) -> Entry:
    return Entry(
        subject=f"withdrawal/{row.version}",
        title=FeedWords.WITHDRAWN(version=row.version),
        summary=row.withdrawal_reason,
        address=url_for("releases.page", version=row.version, _external=True),
        updated=row.withdrawn_at,
    )
