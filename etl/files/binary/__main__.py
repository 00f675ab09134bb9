"""The parsing process: a file on standard input, JSON on standard output."""

import importlib
import json
import sys

from etl.errors import UnreadableError
from etl.files.binary import HDF, NAMES, WORKBOOK, children
from etl.files.binary.extras import as_text
from etl.wording.reading.files import Workbooks
from store import sayings

_PARSERS = {WORKBOOK: "etl.files.binary.workbook", HDF: "etl.files.binary.hdf"}


def main(kind: str) -> dict[str, object]:
    parser = importlib.import_module(_PARSERS[kind])
    children.limit_own_memory()
    try:
        sheets, hidden = {}, []
        for name, is_hidden, rows in parser.sheets(sys.stdin.buffer.read()):
            text = ((line, [as_text(cell) for cell in row]) for line, row in enumerate(rows, 1))
            sheets[as_text(name)] = [(line, cells) for line, cells in text if any(cells)]
            if is_hidden:
                hidden.append(as_text(name))
    except UnreadableError as error:
        return _refusal(error.said)
    except Exception as error:  # Each parser has many kinds of its own, and all mean the same here.
        return _refusal(Workbooks.UNREADABLE(kind=NAMES[kind](), cause=str(error)[:200]))
    return {"sheets": sheets, "hidden": hidden}


def _refusal(cause: str) -> dict[str, object]:
    return {"refused": cause, "said": sayings.to_json(cause)}


print(json.dumps(main(sys.argv[1])))
