"""A person's answers, kept for their next file of the same layout.

What a file says itself always comes first: an answer is used only where the file leaves the matter open.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import PurePosixPath
from typing import Any

from sqlalchemy import Connection, Row, select
from sqlalchemy.dialects.postgresql import insert

from etl import readers
from etl.content import Written, WrittenDrawings
from etl.deliveries.choices import Choice, Options
from etl.deliveries.previews import FilePreview, digest
from etl.errors import QuestionError, UnreadableError
from etl.files import binary
from etl.files.document import Document
from etl.files.grids import numbers_in
from etl.files.sources import Source
from etl.notation.moments import zones
from etl.notation.moments.months import MONTH_NUMBERS
from etl.notation.vocabulary import words_of
from etl.options import ImportOptions
from etl.scans import adding
from store.tables.uploads import remembered_answers

_OF_THE_LAYOUT = "columns", "separator", "name_pattern", "calendar"
_WHEN_ASKED = "date_order", "first_year", "date_format", "time_format", "decimal_mark", "encoding", "rows"
_WHERE_UNSAID = {"time_zone": "zone", "quality_scale": "scale", "station": "station", "instrument": "instrument"}
_OF_THE_OBSERVER = "observer", "station", "instrument", "network"
_KEPT = {*_OF_THE_LAYOUT, *_WHEN_ASKED, *_WHERE_UNSAID, *_OF_THE_OBSERVER}


def layout_of(source: Source) -> str | None:
    """A digest that is equal for files with the same titles or, without titles, the same kinds of cells. None if the file
    cannot be read.

    Pictures are alike if their folders are, years and months aside: `ann/1954/` and `bob/1954/` are two people's.
    """
    if adding.is_picture(source):
        return digest(["pictures", _words_but_the_period(str(PurePosixPath(source.name).parent))])
    with suppress(UnreadableError):
        document = Document(source, ImportOptions(encoding=None if _is_unicode(source.data) else "latin-1"))
        if document.first_rows:
            cells = document.likely_header()[1]
            if 2 * numbers_in(cells) >= len(cells):
                cells = [re.sub(r"\w+", "x", cell) for cell in cells]
            return digest([cell.casefold() for cell in cells])
    return None


def _is_unicode(data: bytes) -> bool:
    """Whether the file can be read without a code page. Other text must get its layout before anyone has named one."""
    return bool(binary.kind_of(data)) or b"\0" in data[:100] or "\ufffd" not in data.decode(errors="replace")


def of_account(connection: Connection, account_id: int) -> dict[str | None, Row[Any]]:
    rows = connection.execute(select(remembered_answers).where(remembered_answers.c.account_id == account_id))
    return {row.layout: row for row in rows}


def recall(source: Source, earlier: Row[Any] | None) -> Choice:
    """The choice to start a file with: the answers given for the `earlier` file of its layout, as far as this one needs them."""
    if earlier is None:
        return Choice()
    if adding.is_picture(source):  # A scanner names everybody's sheets alike, so the last observer is only offered.
        return Choice(suggested_observer=earlier.options.get("observer"))
    known, suggested = dict(earlier.options), None
    # One form serves many observers, so theirs go only to a file that is named like the last.
    if _without_the_period(source.name) != _without_the_period(earlier.source):
        suggested = known.get("observer")
        known = {name: value for name, value in known.items() if name not in _OF_THE_OBSERVER}
    options = _needed(source, known)
    return Choice(options, sorted(options), suggested_observer=suggested)


def _without_the_period(name: str) -> list[str]:
    return _words_but_the_period(str(PurePosixPath(name).with_suffix("")))


def _words_but_the_period(text: str) -> list[str]:
    words = words_of(re.sub(r"\d+", " ", text))
    return [word for word in words if word not in MONTH_NUMBERS]


def _needed(source: Source, known: Options) -> Options:
    """The known options that this file leaves open.

    It is read again and again, each time with the answer to one more question.
    """
    options = {name: known[name] for name in (*_OF_THE_LAYOUT, "network") if name in known}
    if zones.is_ut(known.get("time_zone", "")):  # UT is what is assumed, and no answer to a file that hints otherwise.
        answers = {name: value for name, value in known.items() if name != "time_zone"}
    else:
        answers = known
    while True:
        try:
            _, content = readers.read(Document(source, ImportOptions(**options)))
        except UnreadableError as refusal:
            wanted = {name: known[name] for name in _answering(refusal, answers) if name not in options}
            if not wanted:
                return options | {name: known[name] for name in ("time_zone",) if name in answers}
            options |= wanted
        else:
            return options | {name: known[name] for name in _left_unsaid(content) if name in known}


def _answering(refusal: UnreadableError, known: Options) -> list[str]:
    """Which of the known options answer what the importer asks."""
    typed = [name for name in refusal.asks_for if name in known]
    if not isinstance(refusal, QuestionError):
        return typed
    if not refusal.is_routine:
        return []
    return next((list(answer.options) for answer in refusal.answers if _agree(answer.options, known)), typed)


def _agree(answer: Mapping[str, Any], known: Options) -> bool:
    return all(known.get(name) == value for name, value in answer.items())


def _left_unsaid(content: Written) -> list[str]:
    if not isinstance(content, WrittenDrawings):
        return []
    return [name for name, column in _WHERE_UNSAID.items() if not any(content.rows[column])]


def remember(connection: Connection, account_id: int, files: list[FilePreview]) -> None:
    """Keep the imported files' answers by layout.

    An earlier answer stays if a file did not need it, and goes if the file disproved it.
    """
    known = {layout: row.options for layout, row in of_account(connection, account_id).items()}
    for file in files:
        if file.refused or file.choice.is_apart or file.layout is None:
            continue
        if not (file.choice.options or file.layout in known):
            continue
        earlier = known.get(file.layout, {})
        standing = {
            name: value
            for name, value in earlier.items()
            if name in _WHEN_ASKED and file.proved.get(name, value) == value
        }
        known[file.layout] = standing | {name: value for name, value in file.choice.options.items() if name in _KEPT}
        values = {"options": known[file.layout], "source": file.source}
        new = insert(remembered_answers).values(account_id=account_id, layout=file.layout, **values)
        connection.execute(new.on_conflict_do_update(index_elements=["account_id", "layout"], set_=values))
