"""One module for each format. Its `read` recognises a document by content, and returns None for others."""

from etl.document import Document
from etl.errors import UnreadableError
from etl.readers import table
from etl.written import WrittenDrawings


def read(document: Document) -> tuple[str, WrittenDrawings]:
    """The format's name, and what the file holds."""
    if not document.source.data.strip():
        raise UnreadableError("the file is empty.")
    if (content := table.read(document)) is not None:
        return "table", content
    raise table.explain(document)
