"""Export format 3: format 2's files, with provisional values, the scale, and only public text in notes and credits."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection

from compositor.releases import showing
from compositor.releases.catalogue import Release
from store import public
from sunspotdb.exports import format_1, format_2
from sunspotdb.exports.data_files import DataFile
from sunspotdb.exports.layout import Files

_TABLES = {
    name: (view, f"{key}, spell", f"{columns}, since")
    if name == "coefficients"
    else (view, key, f"{columns}, provisional")
    for name, (view, key, columns) in format_2.TABLES.items()
}
_ABOUT_PROVISIONAL = """\
Values from {first} on are provisional, and so are the means that reach that day: late drawings may still come.
The column provisional says so, and in silso/ the last field: 0 or * for provisional, 1 or blank for definitive.
Later releases can revise definitive values too.
"""


def _notes(connection: Connection, release: Release) -> list[str]:
    lines = [f"Known fault: {fault}" for fault in showing.faults(release)]
    if override := showing.override(release):
        lines.append(f"Released despite a new fault: {override}")
    parameters = showing.parameters(connection, release.run)
    return [
        *format_1.notes_with(release, lines, parameters, showing.scale(connection, release.run)),
        _ABOUT_PROVISIONAL.format(first=release.provisional_from),
        *format_2.about_smoothing(connection, release),
    ]


def _credits(connection: Connection, release: Release) -> list[str]:
    used = format_1.used(connection, release)
    observers = defaultdict(set)
    for row in used:
        observers[row.import_id].add(row.observer)
    names = public.file_names(connection, release.run.change_id)
    sources = [
        f"  {names[number]}, format {row.format} (SHA-256 {row.sha256}){format_1.credit(row.format)}\n"
        f"    Observed by {'; '.join(sorted(observers[number]))}"
        for number, row in sorted({row.import_id: row for row in used}.items())
    ]
    return format_1.credits_with(used, sources)


def _descriptor(connection: Connection, release: Release, tables: dict[str, DataFile], files: Files) -> dict[str, Any]:
    descriptor = format_2.FORMAT.descriptor(connection, release, tables, files)
    descriptor["sunspotdb"] |= {
        "scale": showing.scale(connection, release.run),
        "provisional_from": release.provisional_from.isoformat(),
    }
    return descriptor


FORMAT = replace(
    format_2.FORMAT,
    descriptor=_descriptor,
    tables=_TABLES,
    in_silsos_layout=lambda series, release: format_2.in_silsos_layout(series, release, release.provisional_from),
    texts={**format_2.FORMAT.texts, "NOTES.txt": _notes, "CREDITS.txt": _credits},
)
