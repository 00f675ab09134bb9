"""The report: a static site for a release or a run, which works offline."""

import importlib.resources
import io
from pathlib import Path
from typing import Any

import jinja2
from sqlalchemy import Connection

from compositor import standard_charts, subjects
from compositor.releases import catalogue, showing
from compositor.releases.catalogue import Release
from compositor.runs import reading
from compositor.runs.reading import Run
from store import public
from store.errors import SunspotError
from store.files import atomic, spreadsheet
from store.querying.query import as_text
from sunspotdb import exports, languages
from sunspotdb.exports import format_1
from sunspotdb.languages import markup
from sunspotdb.report import content, figures

LIBRARY = "plotly.min.js"
_SCRIPT = "sunspotdb-report.js"
_MARK = '<meta name="sunspotdb-report" content="without the log">'
_DAILY = "SELECT * FROM run_series WHERE run_id = %s ORDER BY day"
_OWN_FILES = importlib.resources.files(__name__)
ASSETS = {
    "report.css": _OWN_FILES / "report.css",
    _SCRIPT: _OWN_FILES / _SCRIPT,
    "sunspotdb-saving.js": _OWN_FILES / "sunspotdb-saving.js",
    LIBRARY: importlib.resources.files("plotly") / "package_data" / LIBRARY,
}
TEMPLATES = jinja2.PackageLoader(__name__, ".")
TEMPLATE_OPTIONS: dict[str, Any] = {
    "autoescape": True,
    "undefined": jinja2.StrictUndefined,
    "trim_blocks": True,
    "lstrip_blocks": True,
}


def write(connection: Connection, run: Run, folder: Path, *, beside_export: bool = False) -> None:
    """Write a run's report into a folder, always in English.

    The downloads are copied into it, unless `beside_export` says that it is a subfolder of the release's export.
    """
    if folder.exists() and (present := {path.name for path in folder.iterdir()}):
        ours = {"index.html", "data", *ASSETS}
        if _SCRIPT not in present or present - ours:
            raise SunspotError(f"{folder} holds files that are not a report's. Give a new or empty folder.")
    release = catalogue.of_run(connection, run.run_id)
    if beside_export:
        files, downloads = {}, [f"../{name}" for name in exports.listed_in(folder.parent)]
    else:
        files = {f"data/{name}": data for name, data in _downloads(connection, run, release).items()}
        downloads = sorted(files)
    subject = subjects.of_run(connection, showing.with_public_names(connection, run))
    slipped = reading.slipped_drawings(connection, run)
    environment = jinja2.Environment(loader=TEMPLATES, **TEMPLATE_OPTIONS)
    environment.filters |= figures.FILTERS
    environment.globals["_"] = markup.translate
    with languages.speaking(languages.ENGLISH):
        page = environment.get_template("index.html").render(
            mark=_MARK,
            shown=showing.for_the_public(connection, run, release),
            run=run,
            release=release,
            citation=exports.citation(release) if release else None,
            paper=format_1.PAPER,
            downloads=downloads,
            slips=content.slips(
                slipped, public.origins(connection, [slip.drawing_id for slip in slipped], run.change_id)
            ),
            standard={name: study.charts for name, study in standard_charts.of_run(connection, run).items()},
            **content.gather(
                subject, reading.flags(connection, run.run_id), release.provisional_from if release else None
            ),
        )
    files |= {"index.html": page.encode()} | {name: file.read_bytes() for name, file in ASSETS.items()}
    atomic.write_folder(folder, files)


def may_hold_the_log(folder: Path) -> bool:
    """Whether the report in this folder was written by an early sunspotdb, which put the private log into it."""
    try:
        with (folder / "index.html").open("rb") as page:
            return _MARK.encode() not in page.read(1000)
    except FileNotFoundError:
        return False


def _downloads(connection: Connection, run: Run, release: Release | None) -> dict[str, bytes]:
    if release:
        return exports.files_of(connection, release)
    series, text = as_text(connection, _DAILY, [run.run_id]), io.StringIO()
    spreadsheet.write_csv(text, series.columns, series.rows)
    return {"daily.csv": text.getvalue().encode()}
