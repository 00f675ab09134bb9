"""The blank table that a digitiser fills in with a spreadsheet."""

import csv
import io
from collections.abc import Sequence

from etl.reading import Role
from store.sayings import Phrase


class TemplateTitles(Phrase):
    """Each is named as its column's role. A translation must use the words of `notation/vocabulary.toml`."""

    OBSERVER = "observer"
    DATE = "date"
    TIME = "time"
    QUALITY = "quality"
    GROUPS = "groups"
    SPOTS = "spots"
    STATION = "station"
    INSTRUMENT = "instrument"
    GROUPS_NORTH = "groups_north"
    GROUPS_SOUTH = "groups_south"
    SPOTS_NORTH = "spots_north"
    SPOTS_SOUTH = "spots_south"

    @property
    def role(self) -> Role:
        return Role[self.name]


def as_a_file(rows: Sequence[Sequence[str]], separator: str) -> bytes:
    """Its byte-order mark makes Excel save names with accents right."""
    file = io.StringIO()
    csv.writer(file, delimiter=separator).writerows(rows)
    return file.getvalue().encode("utf-8-sig")


CSV = as_a_file([[title() for title in TemplateTitles]], ",")
