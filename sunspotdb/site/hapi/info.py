"""What a dataset says of itself: the answer of `info`, and the header of `data`."""

from datetime import date, timedelta
from typing import Any

from flask import request
from sqlalchemy import Connection

from compositor.releases import citing, showing
from sunspotdb import exports
from sunspotdb.site.hapi import datasets, times
from sunspotdb.site.hapi.datasets import Column, Dataset, Series

# Clients leave fill values in their arrays, so the fill must be one that cannot pass for a count.
FILL = "NaN"
_SAMPLE = timedelta(days=366)  # Long enough to hold a record of any series.
_FIRST_NANOSECOND_YEAR = 1678
_TIME = {
    "name": datasets.TIME,
    "type": "isotime",
    "units": "UTC",
    "fill": None,
    "length": times.LENGTH,
    "description": "The start of the period, in the Gregorian calendar.",
}
_FILLED_MEANS = "Means include filled days: days counts the observed ones, and filled_days the others."
_ABOUT = {
    Series.DAILY: "A day with observers = 0 was not observed, but filled from the days around it.",
    Series.MONTHLY: f"The plain mean of the month's days. σ is the typical daily σ. {_FILLED_MEANS}",
    Series.SMOOTHED: f"The mean of 13 months, the outer two at half weight. It needs all 13. {_FILLED_MEANS}",
    Series.YEARLY: f"The plain mean of the year's days. σ is the typical daily σ. {_FILLED_MEANS}",
}


def of_dataset(connection: Connection, dataset: Dataset) -> dict[str, Any]:
    release, cited = dataset.release, dataset.release.citation
    start, stop = datasets.extent(connection, dataset.series, release)
    withdrawal = release.withdrawal_reason
    info = {
        "startDate": times.written(start),
        "stopDate": times.written(stop),
        "sampleStartDate": times.written(stop - min(_SAMPLE, stop - start)),
        "sampleStopDate": times.written(stop),
        "timeStampLocation": "begin",
        "cadence": dataset.series.cadence,
        "description": _description(dataset),
        "warning": None if withdrawal is None else f"Version {release.version} is withdrawn: {withdrawal}",
        "note": _notes(dataset, start),
        "datasetCitation": exports.citation(release),
        "resourceURL": f"{request.root_url}releases/{release.version}",
        "resourceID": cited.doi and f"https://doi.org/{cited.doi}",
        "licenseURL": _licence_address(cited.licence),
        "contact": cited.contact,
        "modificationDate": release.record.stamp,
        "x_version": release.version,
        "x_scale": showing.scale(connection, release.run),
        "x_fixed_id": dataset.series.id(release.version),
        "parameters": [_TIME, *map(_parameter, dataset.columns)],
    }
    return {key: value for key, value in info.items() if value}


def _description(dataset: Dataset) -> str:
    return (
        f"{dataset.series.title} R = 10g + f of this network, with its groups g and spots f, "
        f"version {dataset.release.version}. {_ABOUT[dataset.series]} "
        "A period without a value has no record, and 0 always means a spotless Sun. "
        f"Where only groups were counted, spots and sunspot_number are {FILL}. "
        f"provisional is 1 for a period that reaches {dataset.release.provisional_from} or later, and otherwise 0."
    )


def _notes(dataset: Dataset, start: date) -> list[str]:
    notes = []
    if dataset.follows_latest:
        fixed = dataset.series.id(dataset.release.version)
        notes.append(f"This dataset follows the latest version, and each revises old values. Cite {fixed} instead.")
    if start.year < _FIRST_NANOSECOND_YEAR:
        notes.append(
            f"pyspedas and speasy turn years before {_FIRST_NANOSECOND_YEAR} into wrong ones. "
            "Read those years with hapiclient."
        )
    return notes


def _licence_address(licence: str | None) -> str | None:
    return f"https://spdx.org/licenses/{licence}.html" if licence in citing.LICENCES else licence


def _parameter(column: Column) -> dict[str, Any]:
    """Describe a column. Integers count observers and days, or say yes or no, so they need no fill value."""
    kind, fill = ("integer", None) if column.is_integer else ("double", FILL)
    description = (column.description or column.name).replace("NULL", FILL)
    return {"name": column.name, "type": kind, "units": None, "fill": fill, "description": description}
