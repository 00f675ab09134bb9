"""Whom a release's citation names, and on what terms. The keeper sets it, and each release keeps its own copy."""

import re
from dataclasses import asdict, dataclass, replace
from typing import Any

from sqlalchemy import Connection, insert, select

from store import settings
from store.connections import locks
from store.errors import SunspotError
from store.sayings import Phrase
from store.tables.publishing import citation_settings, releases

UNNAMED_PUBLISHER = "The observers of this network"
# SPDX names that CITATION.cff, Data Package and Zenodo all know.
LICENCES = (
    *(
        f"CC-BY{terms}-{version}"
        for version in ("4.0", "3.0")
        for terms in ("", "-SA", "-ND", "-NC", "-NC-SA", "-NC-ND")
    ),
    *("CC0-1.0", "ODbL-1.0", "ODC-By-1.0", "PDDL-1.0", "MIT", "Apache-2.0"),
)
_LONGEST = 500
_ADDRESS = re.compile(r"https?://[\w\-.~:/?#@!$&'()*+,;=%]+", re.ASCII)
_MAIL = re.compile(r"[\w.+'-]+@[a-z\d-]+(\.[a-z\d-]+)*\.[a-z]{2,}", re.ASCII | re.IGNORECASE)
_DOI = re.compile(r"(?:https?://(?:dx\.)?doi\.org/|doi: ?)?(10\.\d{4,9}/[\w:/\-.;()]+)", re.ASCII | re.IGNORECASE)


class CitationRefusals(Phrase):
    NAME = "A name has at most {longest} characters, all printable. {typed!r} is none."
    CONTACT = "The contact {typed!r} is neither a mail address nor one that starts with https://."
    LICENCE = "{typed!r} is no licence known here. Give its web address, or one of: {known}."
    NO_DOI = "{typed!r} is no DOI. One looks like 10.5281/zenodo.1234567."
    DOI_TAKEN = "The DOI {doi} belongs to release {version}. Reserve a new one."


@dataclass(frozen=True)
class Citation:
    publisher: str = UNNAMED_PUBLISHER
    creators: tuple[str, ...] = ()
    """Each is "Family, Given", or an organisation."""
    contact: str | None = None
    licence: str | None = None
    """One of LICENCES, or the address of another."""
    doi: str | None = None

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> "Citation":
        return replace(cls(**values), creators=tuple(values["creators"]))

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @property
    def authors(self) -> tuple[str, ...]:
        return self.creators or (self.publisher,)

    def is_met_by(self, frozen: "Citation") -> bool:
        """Whether a release's citation says all that these settings do.

        A DOI that only the release has is no difference, since releasing takes the DOI out of the settings.
        """
        return replace(self, doi=self.doi or frozen.doi) == frozen


def person(creator: str) -> tuple[str, str] | None:
    """A creator's family and given names, or None for an organisation, which stands in braces if it has a comma."""
    names = [name.strip() for name in creator.split(",")]
    return (names[0], names[1]) if len(names) == 2 and all(names) and not creator.startswith("{") else None


def without_braces(creator: str) -> str:
    """A creator's name without the braces that mark an organisation, as in "{Observatory, Town}"."""
    return creator[1:-1] if creator.startswith("{") and creator.endswith("}") else creator


def is_contact(text: str) -> bool:
    return len(text) <= _LONGEST and bool(_MAIL.fullmatch(text) or _ADDRESS.fullmatch(text))


def current(connection: Connection) -> Citation:
    """The citation that the next release will carry."""
    stored = connection.scalar(
        select(citation_settings.c.citation).order_by(citation_settings.c.setting_id.desc()).limit(1)
    )
    if stored is None:
        publisher = connection.scalar(
            select(releases.c.publisher).order_by(releases.c.major.desc(), releases.c.minor.desc()).limit(1)
        )
        return Citation(publisher or UNNAMED_PUBLISHER)
    citation = Citation.from_json(stored)
    return replace(citation, doi=None) if citation.doi and _owner(connection, citation.doi) else citation


def change(
    connection: Connection,
    *,
    publisher: str | None = None,
    creators: list[str] | None = None,
    contact: str | None = None,
    licence: str | None = None,
    doi: str | None = None,
) -> Citation:
    """Change the next release's citation. None leaves a setting as it is, and empty text clears it."""
    locks.hold(connection, locks.Lock.RELEASES)
    before = after = current(connection)
    if publisher is not None:
        after = replace(after, publisher=_name(publisher) or UNNAMED_PUBLISHER)
    if creators is not None:
        names = {without_braces(name).replace(", ", ","): name for name in map(_name, creators) if without_braces(name)}
        after = replace(after, creators=tuple(names.values()))
    if contact is not None:
        after = replace(after, contact=_contact(contact.strip()) if contact.strip() else None)
    if licence is not None:
        after = replace(after, licence=_licence(licence.strip()) if licence.strip() else None)
    if doi is not None:
        after = replace(after, doi=_free_doi(connection, doi.strip()) if doi.strip() else None)
    if after != before:
        connection.execute(insert(citation_settings), {"citation": after.to_json(), "author": settings.author()})
    return after


def _name(text: str) -> str:
    name = " ".join(text.split())
    if len(name) > _LONGEST or not name.isprintable():
        raise SunspotError(CitationRefusals.NAME(longest=_LONGEST, typed=name[:40]))
    return name


def _contact(text: str) -> str:
    if not is_contact(text):
        raise SunspotError(CitationRefusals.CONTACT(typed=text[:80]))
    return text


def _licence(text: str) -> str:
    if known := {name.lower(): name for name in LICENCES}.get(text.lower().replace(" ", "-")):
        return known
    if len(text) > _LONGEST or not _ADDRESS.fullmatch(text):
        raise SunspotError(CitationRefusals.LICENCE(typed=text[:80], known=LICENCES))
    return text


def _free_doi(connection: Connection, text: str) -> str:
    if len(text) > _LONGEST or not (match := _DOI.fullmatch(text)):
        raise SunspotError(CitationRefusals.NO_DOI(typed=text[:80]))
    if owner := _owner(connection, match[1]):
        raise SunspotError(CitationRefusals.DOI_TAKEN(doi=match[1], version=owner))
    return match[1]


def _owner(connection: Connection, doi: str) -> str | None:
    """The version of the release that has this DOI, or None."""
    taken = releases.c.citation["doi"].astext
    rows = connection.execute(select(releases.c.version, taken).where(taken.is_not(None)))
    return next((version for version, other in rows if other.lower() == doi.lower()), None)
