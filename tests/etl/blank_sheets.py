"""Scans for tests that never look at the picture, and so need not wait for its decoding."""

from etl.files.document import Document
from etl.files.sources import Source
from etl.geometry.sheet import Disc
from etl.importing import Delivery
from etl.options import ImportOptions
from etl.pictures import Page
from etl.scans import adding, records
from etl.scans.decoded import Decoded

DISC = Disc(500, 600, 400)
_JPEG_BEGINS = b"\xff\xd8\xff\xe0"


class _OnePage(Decoded):
    def __init__(self, page):
        super().__init__()
        self.page = page

    def pages(self, source):
        return [self.page]


def add(connection, name, observer, disc=DISC, sure=True):
    document = Document(Source(name, _JPEG_BEGINS + name.encode()), ImportOptions(observer=observer))
    decoded = _OnePage(Page(1, 1000, 1200, _JPEG_BEGINS, disc, sure))
    report = adding.take(connection, document, Delivery(), decoded, on_step=lambda step: None)
    [scan] = records.of_imports(connection, [report.import_id])
    return scan
