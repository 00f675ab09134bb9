"""What a deposit at Zenodo needs: files with no folders, and the record's metadata."""

import html
import io
import json
import zipfile
from typing import Any

from sqlalchemy import Connection

from compositor.releases import citing, showing
from compositor.releases.catalogue import Release
from store.errors import SunspotError
from sunspotdb import exports

METADATA = "zenodo.json"
_BESIDE_THE_ZIP = "daily.csv", "monthly.csv", "smoothed.csv", "yearly.csv", "CITATION.cff", "CITATION.txt", "NOTES.txt"


def files(connection: Connection, release: Release, licence: str | None = None) -> dict[str, bytes]:
    """The files to upload, and the metadata. `licence` is needed only if the release has none that Zenodo knows."""
    if release.withdrawal_reason:
        raise SunspotError(
            f"Release {release.version} is withdrawn, and a deposit is for ever: {release.withdrawal_reason}"
        )
    record = _metadata(release, _licence(release, licence), showing.scale(connection, release.run))
    metadata = json.dumps({"metadata": record}, indent=2, ensure_ascii=False)
    export = exports.files_of(connection, release)
    return {name: export[name] for name in _BESIDE_THE_ZIP if name in export} | {
        f"composite-sunspot-number-{release.version}.zip": _zip(release, export),
        METADATA: f"{metadata}\n".encode(),
    }


def _licence(release: Release, given: str | None) -> str:
    own = release.citation.licence
    if own and own in citing.LICENCES:
        if given and given.lower() != own.lower():
            raise SunspotError(f"The files of release {release.version} say {own}. Leave --licence out.")
        return own.lower()
    if not (given and given.strip()):
        raise SunspotError(
            f"Release {release.version} carries no licence that Zenodo knows, and Zenodo would take that for CC0. "
            "Set one with `sunspotdb citation --licence NAME` and release again, or give --licence with Zenodo's name for it."
        )
    return given.strip().lower()


def _metadata(release: Release, licence: str, scale: str) -> dict[str, Any]:
    cited = release.citation
    paragraphs = [
        "Daily, monthly, smoothed and yearly sunspot numbers, combined from the drawings of a network of observers. "
        "The zip holds the whole release, with its checksums and credits.",
        scale,
        exports.citation(release),
        *([f"Contact: {cited.contact}"] if cited.contact else []),
    ]
    metadata = {
        "upload_type": "dataset",
        "publication_date": f"{release.released_at:%Y-%m-%d}",
        "title": release.title,
        "creators": [{"name": citing.without_braces(name)} for name in cited.authors],
        "description": "".join(f"<p>{html.escape(paragraph)}</p>" for paragraph in paragraphs),
        "access_right": "open",
        "license": licence,
        "version": release.version,
    }
    # A DOI of Zenodo's own, which begins with 10.5281, stays with the draft that reserved it.
    if cited.doi and not cited.doi.lower().startswith("10.5281/"):
        metadata["doi"] = cited.doi
    return metadata


def _zip(release: Release, export: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in sorted(export.items()):
            member = zipfile.ZipInfo(f"{release.version}/{name}", release.released_at.timetuple()[:6])
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()
