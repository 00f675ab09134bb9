"""Export format 2: format 1's files, with the keeper's citation settings, hemispheres, filled days and SILSO's smoothed count."""

from datetime import date
from typing import Any

import pandas as pd
from sqlalchemy import Connection, text

from compositor.releases import citing
from compositor.releases.catalogue import Release
from compositor.releases.folder import checksums
from sunspotdb.exports import cff, format_1, silso
from sunspotdb.exports.data_files import DataFile
from sunspotdb.exports.layout import Files, Format, Series

_HALVES = "groups_north, groups_south, spots_north, spots_south, sunspot_number_north, sunspot_number_south"
_ADDED = {
    "daily": [_HALVES, "groups_unsmoothed, spots_unsmoothed, sunspot_number_unsmoothed"],
    **{period: [_HALVES, "filled_days"] for period in ("monthly", "smoothed", "yearly")},
}
TABLES = {
    name: (view, key, ", ".join([columns, *_ADDED.get(name, [])]))
    for name, (view, key, columns) in format_1.TABLES.items()
}
_ABOUT_SMOOTHING = """\
This series is smoothed: each day leans on the days around it. For changes within a week, use the columns of daily
that end in _unsmoothed. A day with observers = 0 was not observed, but filled from the days around it.
The means include filled days: days counts the observed ones, and filled_days the others.
SILSO's layout has no mark for a filled day, so the daily files in silso/ give it -1 and 0 observations.
"""
_IS_SMOOTHED = text("SELECT EXISTS (SELECT FROM core.series WHERE run_id = :run AND groups_unsmoothed IS NOT NULL)")
_MEDIA_TYPES = {
    "csv": "text/csv",
    "txt": "text/plain",
    "cff": "application/yaml",
    "parquet": "application/vnd.apache.parquet",
}


def in_silsos_layout(tables: Series, release: Release, provisional_from: date | None = None) -> Files:
    middle_months = tables["smoothed"].month.map(tables["monthly"].set_index("month").observations)
    series = tables | {
        "smoothed": tables["smoothed"].assign(observations=middle_months),
        "daily": _observed_only(tables["daily"]),
    }
    totals = silso.files(series, release.version, provisional_from)
    return totals | silso.hemispheric_files(series, release.version, provisional_from)


def about_smoothing(connection: Connection, release: Release) -> list[str]:
    return [_ABOUT_SMOOTHING] if connection.scalar(_IS_SMOOTHED, {"run": release.run.run_id}) else []


def _notes(connection: Connection, release: Release) -> list[str]:
    return [*format_1.notes(connection, release), *about_smoothing(connection, release)]


def _observed_only(daily: pd.DataFrame) -> pd.DataFrame:
    """Blank the filled days, since programs that read SILSO's layout take any number but −1 for an observation."""
    numbers = ("sunspot_number", "sunspot_number_north")
    return daily.assign(**{name: daily[name].where(daily.observers > 0) for name in numbers})


def citation(release: Release) -> str:
    cited = release.citation
    authors = "; ".join(map(citing.without_braces, cited.creators)) or cited.publisher
    parts = [
        f"{authors} ({release.released_at.year}).",
        f"{release.title}, released {release.released_at:%Y-%m-%d}.",
        f"{cited.publisher.rstrip('.')}." if cited.creators and cited.publisher != citing.UNNAMED_PUBLISHER else "",
        f"Made with sunspotdb, {release.run.recipe.method} method.",
        f"https://doi.org/{cited.doi}" if cited.doi else "",
    ]
    return " ".join(part for part in parts if part)


def _terms(release: Release) -> list[str]:
    terms = {"Licence": release.citation.licence, "Contact": release.citation.contact}
    return [f"{name}: {value}" for name, value in terms.items() if value]


def _descriptor(
    _connection: Connection, release: Release, tables: dict[str, DataFile], written: dict[str, bytes]
) -> dict[str, Any]:
    """datapackage.json, in version 1 of the Data Package specification, which R's reader needs too."""
    cited = release.citation
    publisher = {"title": cited.publisher, "role": "publisher"}
    if cited.contact:
        publisher["path" if "://" in cited.contact else "email"] = cited.contact
    descriptor: dict[str, Any] = {
        "profile": "data-package",
        "name": "composite-sunspot-number",
        "title": release.title,
        "description": citation(release),
        "version": release.version,
        "created": release.record.stamp,
        "contributors": [
            publisher,
            *({"title": citing.without_braces(name), "role": "author"} for name in cited.creators),
        ],
    }
    if cited.doi:
        descriptor["id"] = f"https://doi.org/{cited.doi}"
    if cited.licence in citing.LICENCES:
        descriptor["licenses"] = [{"name": cited.licence, "path": f"https://spdx.org/licenses/{cited.licence}.html"}]
    elif cited.licence:
        descriptor["licenses"] = [{"path": cited.licence}]
    return descriptor | {
        "sunspotdb": {"export_format": release.export_format, "identity": release.record.identity, "doi": cited.doi},
        "resources": [
            _resource(path, content, tables.get(path.removesuffix(".csv"))) for path, content in sorted(written.items())
        ],
    }


def _resource(path: str, content: bytes, table: DataFile | None) -> dict[str, Any]:
    # SILSO's layout has no header, so a reader must not take it for a table.
    suffix = "txt" if path.startswith("silso/") else path.rpartition(".")[2]
    resource = {
        "name": path.lower().replace("/", "-"),
        "path": path,
        "profile": "tabular-data-resource" if table else "data-resource",
        # As "parquet", frictionless would open it as a table, and then fail to count its bytes.
        "format": "apache-parquet" if suffix == "parquet" else suffix,
        "mediatype": _MEDIA_TYPES[suffix],
        "bytes": len(content),
        "hash": f"sha256:{checksums.of(content)}",
    }
    return resource | {"encoding": "utf-8", "schema": table.schema()} if table else resource


FORMAT = Format(
    tables=TABLES,
    texts={
        **format_1.FORMAT.texts,
        "CITATION.txt": lambda _, release: [citation(release), *_terms(release), *format_1.method(release)],
        "CITATION.cff": lambda _, release: [cff.text(release)],
        "NOTES.txt": _notes,
    },
    in_silsos_layout=in_silsos_layout,
    descriptor=_descriptor,
    citation=citation,
)
