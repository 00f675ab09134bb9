"""The public Python interface. It only reads, and returns pandas frames."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # The command line passes through here, and has to start quickly.
    from pandas import DataFrame

    from store.database import Database


def connect(url: str | None = None, *, home: str | Path | None = None) -> "Archive":
    """Open the database at `url`, or the embedded one in `home`; by default the one that the commands use."""
    from store.database import Database
    from store.settings import Settings

    settings = Settings(Path(home).expanduser().absolute()) if home else Settings.from_environment()
    return Archive(Database(replace(settings, url=url or settings.url)))


class Archive:
    """Made by `connect`. Where a method takes a `version`, None is the latest release.

    The four series end in the column `provisional`, which marks the values that late drawings are likely to change.
    """

    def __init__(self, database: "Database") -> None:
        self._database = database

    def query(self, sql: str, parameters: Sequence[object] | Mapping[str, object] | None = None) -> "DataFrame":
        """Any read-only query, with `%s` or `%(name)s` for parameters. Dates become datetime64, also before 1677."""
        import pandas as pd

        from store.querying.query import execute

        with self._database.transaction() as connection:
            cursor = execute(connection, sql, parameters)
            columns = cursor.description or []
            frame = pd.DataFrame(cursor.fetchall(), columns=range(len(columns)))
        kinds = {"date": "datetime64[s]", "float4": float, "float8": float, "numeric": float}
        wanted = {at: kinds[column.type_display] for at, column in enumerate(columns) if column.type_display in kinds}
        return frame.astype(wanted).set_axis([column.name for column in columns], axis=1)

    def releases(self) -> "DataFrame":
        return self.query("SELECT * FROM releases ORDER BY major, minor")

    def drawings(self) -> "DataFrame":
        """The drawings in use now."""
        return self.query("SELECT * FROM drawings ORDER BY day, observer, time")

    def daily(self, version: str | None = None) -> "DataFrame":
        return self._released("release_daily", "day", version)

    def monthly(self, version: str | None = None) -> "DataFrame":
        return self._released("release_monthly", "month", version)

    def smoothed(self, version: str | None = None) -> "DataFrame":
        return self._released("release_smoothed", "month", version)

    def yearly(self, version: str | None = None) -> "DataFrame":
        return self._released("release_yearly", "year", version)

    def coefficients(self, version: str | None = None) -> "DataFrame":
        return self._released("release_coefficients", "iteration, day, observer, spell", version)

    def explain_day(self, day: date | str, version: str | None = None) -> "DataFrame":
        """Each drawing of a day, with its k, weight, file and line. `note` says if the value leans on other days."""
        return self.query("SELECT * FROM explain_day(%s::date, %s)", [day, version])

    def compare_with(self, reference: str, version: str | None = None) -> "DataFrame":
        """A release beside a reference series, with the fitted scale."""
        return self.query("SELECT * FROM compare_with(%s, %s)", [reference, version])

    def _released(self, view: str, order: str, version: str | None) -> "DataFrame":
        return self.query(f"SELECT * FROM {view} WHERE run_id = (SELECT core.run_of(%s)) ORDER BY {order}", [version])
