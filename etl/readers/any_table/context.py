"""A table with all that is known of it beside its cells: options, the file's name, and facts."""

from etl.options import ImportOptions
from etl.readers.any_table.columns import Columns
from etl.reading import Role
from etl.wording.terms import Quoting, term


class Table:
    def __init__(self, columns: Columns, options: ImportOptions, from_name: dict[Role, str]) -> None:
        self.columns, self.options, self.from_name = columns, options, from_name
        self.given: dict[str, str] = {}
        """What was taken from elsewhere than the columns."""

    def with_facts(self, role: Role) -> list[str]:
        """For each row, its observer, station, instrument or hemisphere.

        The row's own cell comes first, then the file's name or an option, then a line such as `Observer: B`. Lines that
        name several come before the name and the option.
        """
        own, said = self.columns[role], self.columns.block.stated(role)
        told = (role not in self.columns and self.from_name.get(role)) or getattr(self.options, role, None)
        if said and (not told or len({f.text for f in self.columns.block.facts if f.role is role}) > 1):
            fallback = [text or told or "" for text in said]
        else:
            fallback = [told or ""] * len(own)
        if all(own) or not any(fallback):
            return own
        given = list(dict.fromkeys(filter(None, fallback)))[:12]
        is_a_side = role is Role.HEMISPHERE
        self.given[role] = Quoting.IN_A_ROW(items=list(map(term, given))) if is_a_side else ", ".join(given)
        return [cell or other for cell, other in zip(own, fallback, strict=True)]
