"""The parsing process: a file on standard input, JSON on standard output."""

import importlib
import json
import sys
from datetime import date, datetime, time, timedelta

from etl import limits
from etl.errors import UnreadableError
from etl.files.binary import HDF, WORKBOOK

_PARSERS = {WORKBOOK: "etl.files.binary.workbook", HDF: "etl.files.binary.hdf"}


def as_text(cell: object) -> str:
    match cell:
        case None:
            return ""
        case float():
            return "" if cell != cell else f"{cell:.15g}"
        case datetime() | date() | time():
            return cell.isoformat()
        case timedelta():
            minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
            sign = "-" if cell < timedelta() else ""
            return f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(cell).encode(errors="replace").decode().replace("\0", "\ufffd")


def main(kind: str) -> dict[str, object]:
    parser = importlib.import_module(_PARSERS[kind])
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (limits.PARSER_BYTES, limits.PARSER_BYTES))
    try:
        sheets, hidden = {}, []
        for name, is_hidden, rows in parser.sheets(sys.stdin.buffer.read()):
            text = ((line, [as_text(cell) for cell in row]) for line, row in enumerate(rows, 1))
            sheets[as_text(name)] = [(line, cells) for line, cells in text if any(cells)]
            if is_hidden:
                hidden.append(as_text(name))
    except UnreadableError as error:
        return {"refused": str(error)}
    except Exception as error:  # Each parser has many kinds of its own, and all mean the same here.
        return {"refused": f"this is not a readable {kind} ({str(error)[:200]}). Save it again, or as CSV."}
    return {"sheets": sheets, "hidden": hidden}


print(json.dumps(main(sys.argv[1])))
