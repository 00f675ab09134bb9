"""`databaze.hdf`, the ČESLOPOL archive as the paper's authors distribute it: a table with Czech titles."""

from etl.content import (
    WrittenDrawings,
)
from etl.files import binary
from etl.files.document import Document
from etl.readers import table


def read(document: Document) -> WrittenDrawings | None:
    return table.read(document) if document.container == binary.HDF else None
