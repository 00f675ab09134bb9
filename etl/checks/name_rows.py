"""The checks on a list that gives the observer's name for each code of a network."""

from etl import gathering
from etl.content import CheckedNames, WrittenNames
from etl.findings import Kind
from etl.frames import OBSERVER_NAMES
from etl.notation import parsing
from etl.wording.checks import Checks
from store import names


def check(written: WrittenNames) -> CheckedNames:
    text = written.rows
    read = parsing.parse(text["name"], parsing.name).objects()
    rows = OBSERVER_NAMES.of({"line": text.lines, "fault": text["fault"], "code": text["code"], "name": read})
    good = rows.code.str.fullmatch(r"\d{1,9}") & rows.name.notna() & (rows.fault == "") & ~rows.code.duplicated()
    skipped = [Kind.BAD_ROW_OF_NAMES.found(Checks.BAD_NAME_ROW(), line) for line in rows.line[~good]]
    findings = gathering.of_findings(skipped, len(rows))
    rows = rows[good]
    namesakes = rows.name.map(names.key).duplicated(keep=False)  # Two codes of one name may be two people.
    told_apart = rows.name.mask(namesakes, rows.name + " (" + rows.code + ")")
    return CheckedNames(written.network, rows.assign(name=told_apart), findings)
