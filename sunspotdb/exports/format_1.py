"""Export format 1. Releases have been cited in it, so no byte of what it writes may change."""

import hashlib
import json
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, text

from compositor.releases.catalogue import Release
from sunspotdb.exports import silso
from sunspotdb.exports.data_files import DataFile, Tables
from sunspotdb.exports.layout import Format

_COUNTS = "groups, spots, sunspot_number, groups_sigma, spots_sigma, sunspot_number_sigma"
TABLES: Tables = {
    "daily": ("release_daily", "day", f"decimal_year, carrington_rotation, {_COUNTS}, observers, scale_sigma"),
    "monthly": ("release_monthly", "month", f"decimal_year, {_COUNTS}, days, observations"),
    "smoothed": ("release_smoothed", "month", f"decimal_year, {_COUNTS}, days, observations"),
    "yearly": ("release_yearly", "year", f"decimal_year, {_COUNTS}, days, observations"),
    "coefficients": (
        "release_coefficients",
        "iteration, day, observer",
        "k_groups, k_spots, pairs_groups, pairs_spots, k_groups_sigma, k_spots_sigma",
    ),
}
PAPER = (
    "Švanda, Pavelková, Dvořák and Solarová 2022, Iterative construction of the optimal sunspot number series, "
    "Solar Physics"
)
_CREDITS = {
    "HDF": "the ČESLOPOL observers; digitised by M. Pavelková and B. Solarová; doi:10.5281/zenodo.7014847",
    "Slunce": "the ČESLOPOL observers",
    "Kanzelhöhe": "Kanzelhöhe Observatory, University of Graz",
    "USAF": "USAF, NOAA NGDC, Mount Wilson",
    "AAVSO": "AAVSO Solar Section",
    "Greenwich": "Royal Greenwich Observatory, USAF and NOAA; compiled by D. Hathaway",
    "Solar Region Summary": "NOAA SWPC and USAF",
    "group archive": "Hoyt & Schatten 1998; Vaquero et al. 2016; WDC-SILSO",
}
_USED = text("""
    SELECT o.observer, i.import_id, i.source, i.format, i.sha256, d.drawings
    FROM (SELECT observer_id, origin_id, count(*) AS drawings FROM core.revisions_at(:state)
          WHERE drawing_id NOT IN (SELECT drawing_id FROM run_unused WHERE run_id = :run AND drawing_id IS NOT NULL)
          GROUP BY 1, 2) d
    JOIN core.observers_at(:state) o USING (observer_id) JOIN imports i ON i.import_id = d.origin_id
""")
_ABOUT = """\
daily, monthly, smoothed (13 months), yearly and coefficients come as CSV and Parquet. A period without a value
has no row, and an unknown value is empty. silso/ has the sunspot number in SILSO's layout, where both are -1.
{scale} Check the files with SHA256SUMS.
"""
_OWN_SCALE = "The scale is this network's own: fit one before comparing with another series."


def citation(release: Release) -> str:
    return (
        f"{release.citation.publisher} ({release.released_at.year}). Composite sunspot number series, version {release.version}, "
        f"released {release.released_at:%Y-%m-%d}. Made with sunspotdb, {release.run.recipe.method} method."
    )


def method(release: Release) -> list[str]:
    return [f"The method: {PAPER}."] if release.run.recipe.method == "iterative" else []


def notes(_connection: Connection, release: Release) -> list[str]:
    return notes_with(
        release, [f"Known fault: {fault.message}" for fault in release.faults], release.run.parameters, _OWN_SCALE
    )


def notes_with(release: Release, faults: list[str], parameters: dict[str, Any], scale: str) -> list[str]:
    return [
        f"Release {release.version}\n",
        release.notes,
        *faults,
        f"\nParameters: {json.dumps(parameters, sort_keys=True, ensure_ascii=False)}\n",
        _ABOUT.format(scale=scale),
    ]


def used(connection: Connection, release: Release) -> Sequence[Row[Any]]:
    """How many drawings the release takes of each spelling of an observer, from each file."""
    return connection.execute(_USED, {"state": release.run.change_id, "run": release.run.run_id}).all()


def credit(file_format: str) -> str:
    return f"; credit: {_CREDITS[file_format]}" if file_format in _CREDITS else ""


def _credits(connection: Connection, release: Release) -> list[str]:
    rows = used(connection, release)
    sources = {row.import_id: f"  {row.source} (SHA-256 {row.sha256}){credit(row.format)}" for row in rows}
    return credits_with(rows, [sources[number] for number in sorted(sources)])


def credits_with(rows: Sequence[Row[Any]], sources: list[str]) -> list[str]:
    observers: dict[str, int] = {}
    for row in rows:
        observers[row.observer] = observers.get(row.observer, 0) + row.drawings
    ranked = sorted(observers.items(), key=lambda item: (-item[1], item[0]))
    return [
        "Observers, and how many of their drawings this release uses:",
        *(f"  {name}: {number}" for name, number in ranked),
        "\nSource files:",
        *sources,
    ]


def _descriptor(
    _connection: Connection, release: Release, tables: dict[str, DataFile], files: dict[str, bytes]
) -> dict[str, Any]:
    resources = []
    for path, content in sorted(files.items()):
        resource: dict[str, Any] = {"name": path.lower().replace("/", "-"), "path": path, "type": "file"}
        resource |= {"bytes": len(content), "hash": f"sha256:{hashlib.sha256(content).hexdigest()}"}
        if table := tables.get(path.removesuffix(".csv")):
            resource |= {"type": "table", "format": "csv", "encoding": "utf-8"}
            resource["schema"] = table.schema()
        resources.append(resource)
    return {
        "name": "composite-sunspot-number",
        "title": f"Composite sunspot number series, version {release.version}",
        "description": citation(release),
        "version": release.version,
        "created": f"{release.released_at:%Y-%m-%dT%H:%M:%SZ}",
        "contributors": [{"title": release.citation.publisher, "role": "publisher"}],
        "resources": resources,
    }


FORMAT = Format(
    tables=TABLES,
    texts={
        "CITATION.txt": lambda _, release: [citation(release), *method(release)],
        "CREDITS.txt": _credits,
        "NOTES.txt": notes,
    },
    in_silsos_layout=lambda series, release: silso.files(series, release.version),
    descriptor=_descriptor,
    citation=citation,
)
