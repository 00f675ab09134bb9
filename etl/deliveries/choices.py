"""How a sender wants each file of an upload to be read."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from etl.options import ImportOptions
from etl.readers.any_table.roles import NONE

Options = dict[str, Any]
"""Values for the fields of `ImportOptions`, by name."""
OF_ONE_FILE = "month", "month_from", "rollover", "series", "rewrite"
"""The options that hold for one file only, and are never handed on to another."""


def shareable(options: Options) -> Options:
    return {name: value for name, value in options.items() if name not in OF_ONE_FILE}


@dataclass(frozen=True)
class Choice:
    """How one file is to be read."""

    options: Options = field(default_factory=dict)
    remembered: list[str] = field(default_factory=list)
    """The options that come from an earlier file, and that nobody has touched since."""
    replace: bool = False
    suggested_observer: str | None = None
    """The observer of an earlier file that was laid out alike but named otherwise, to be offered and not assumed."""
    is_apart: bool = False
    """Whether it is set apart, so that it neither takes nor gives the settings of the other files."""

    def changed(self, changes: Options) -> "Choice":
        """This choice with other options.

        One that is changed to None is taken away, and roles of columns add to the earlier ones.
        """
        columns = self.options.get("columns", {}) | changes.get("columns", {})
        options = ImportOptions(**self.options | changes | {"columns": columns}).given()
        return replace(self, options=options, remembered=[name for name in self.remembered if name not in changes])


def columns_option(shown: Sequence[str], wanted: Sequence[str]) -> dict[str, str]:
    """The option `columns` that turns the roles `shown` into those `wanted`. Each has a role, or none, for every column.

    A column that is given a role takes it from those that had it. Several that are given one role are added up.
    """
    before, after = dict(enumerate(shown, 1)), dict(enumerate(wanted, 1))
    moved = [number for number in before if after[number] != before[number]]
    columns = {}
    for role in sorted({roles[number] for roles in (before, after) for number in moved} - {""}):
        holders = [number for number in after if after[number] == role]
        newcomers = [number for number in holders if number in moved]
        columns[role] = "+".join(map(str, newcomers or holders)) or NONE
    return columns
