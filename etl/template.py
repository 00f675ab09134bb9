"""The blank table that a digitiser fills in with a spreadsheet."""

import csv
import io
from collections.abc import Sequence

from etl.reading import Role
from store.sayings import Phrase


class TemplateTitles(Phrase):
    """The columns' titles, each named as its `Role`. A translation must use the words of `notation/vocabulary.toml`."""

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
    """The rows as a CSV file, with the byte-order mark that makes Excel keep the accents in names."""
    file = io.StringIO()
    csv.writer(file, delimiter=separator).writerows(rows)
    return file.getvalue().encode("utf-8-sig")


CSV = as_a_file([[title() for title in TemplateTitles]], ",")
