"""What an export format is made of. A new format is the one before, with some parts replaced."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
from sqlalchemy import Connection

from compositor.releases.catalogue import Release
from sunspotdb.exports.data_files import DataFile, Tables

Files = dict[str, bytes]
Series = dict[str, pd.DataFrame]


@dataclass(frozen=True)
class Format:
    tables: Tables
    texts: Mapping[str, Callable[[Connection, Release], list[str]]]
    """What makes the lines of each file of text. None may need the tables, so that each is cheap to serve alone."""
    in_silsos_layout: Callable[[Series, Release], Files]
    descriptor: Callable[[Connection, Release, dict[str, DataFile], Files], dict[str, Any]]
    citation: Callable[[Release], str]
