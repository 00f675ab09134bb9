"""One module for each format. Its `read` recognises a document by content, and returns None for others."""

from collections.abc import Callable

from etl.content import Written, WrittenDrawings, WrittenSeries
from etl.errors import UnreadableError
from etl.files.document import Document
from etl.readers import series, styles, table
from etl.readers.observatories import (
    aavso,
    greenwich,
    group_archive,
    group_observers,
    hdf,
    kanzelhoehe,
    kislovodsk,
    region_summary,
    slunce,
    usaf,
)
from etl.readers.references import penticton, radio_flux, silso
from etl.wording.reading.formats import Formats

# The particular formats come first, since some of them would also pass for a plain table.
_FORMATS: dict[str, Callable[[Document], Written | None]] = {
    "HDF": hdf.read,
    "USAF": usaf.read,
    "Greenwich": greenwich.read,
    "Solar Region Summary": region_summary.read,
    "group archive": group_archive.read,
    "group archive's observers": group_observers.read,
    "Slunce": slunce.read,
    "Kanzelhöhe": kanzelhoehe.read,
    "Kislovodsk": kislovodsk.read,
    "AAVSO": aavso.read,
    "SILSO": silso.read,
    "F10.7": radio_flux.read,
    "Penticton": penticton.read,
    "table": table.read,
    "series": series.read,
}
_PICTURES = (b"\xff\xd8\xff", b"\x89PNG", b"GIF8", b"II*\0", b"MM\0*", b"RIFF", b"SIMPLE  =")


def read(document: Document) -> tuple[str, Written]:
    """The format's name, and what the file holds."""
    data = document.source.data
    if data.startswith((*_PICTURES, b"%PDF")):
        raise UnreadableError(Formats.PDF() if data.startswith(b"%PDF") else Formats.PICTURE())
    if not document.first_rows:
        raise UnreadableError(Formats.EMPTY())
    mapped = bool(document.options.columns)  # Whoever names the columns wants them read that way.
    for name in ("table", "series") if mapped else _FORMATS:
        if (content := _FORMATS[name](document)) is not None:
            return name, _with_styles(content, document)
    raise series.explain() if document.options.series else table.explain(document)


def _with_styles(content: Written, document: Document) -> Written:
    """The content with the styles of its dates, times and numbers, which are inferred alike for every format."""
    match content:
        case WrittenDrawings():
            return styles.of_drawings(content, document)
        case WrittenSeries():
            return styles.of_series(content, document)
    return content
