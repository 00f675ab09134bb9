"""The digitisers' template in a language, and whether the importer understands a translated title."""

from etl import readers, template
from etl.content import WrittenDrawings
from etl.errors import UnreadableError
from etl.files.document import Document
from etl.files.sources import Source
from etl.options import ImportOptions
from etl.template import TemplateTitles
from sunspotdb.languages.english import Language

_FILLED_ROW = ["Ann", "2020-03-28", "09:45", "3", "5", "20", "Hill", "Refractor", "2", "3", "8", "12"]
_BY_KEY = {phrase.key: phrase for phrase in TemplateTitles}


def csv(language: Language) -> bytes:
    """The empty table as a file. Where a comma is the decimal mark, Excel separates cells by semicolons."""
    separator = ";" if "," in language.number("0.5") else ","
    return template.as_a_file([[language.said(title()) for title in TemplateTitles]], separator)


def fault(context: str | None, translation: str) -> str | None:
    """Say what is wrong with a translated column title that the importer would misread.

    Any other message gives None.
    """
    phrase = _BY_KEY.get(context or "")
    if phrase is None or _is_understood(translation, phrase):
        return None
    return f"The importer would not read a column titled {translation!r} as {phrase()}. Use another word, or that one."


def _is_understood(title: str, phrase: TemplateTitles) -> bool:
    """Import a table with this one title among the English ones, so that no other title can be to blame."""
    titles = [title if each is phrase else each() for each in TemplateTitles]
    source = Source("drawings.csv", template.as_a_file([titles, _FILLED_ROW], ";"))
    try:
        _, written = readers.read(Document(source, ImportOptions()))
    except UnreadableError:
        return False
    if not isinstance(written, WrittenDrawings):
        return False
    roles = {column.number: column.role for table in written.reading.tables for column in table.columns}
    return roles.get(list(TemplateTitles).index(phrase) + 1) is phrase.role
