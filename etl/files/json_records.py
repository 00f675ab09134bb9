"""A JSON list of records as rows under a header. The list may lie in an object, or be one record a line."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from etl import limits
from etl.errors import UnreadableError
from etl.files.splitting import Row
from etl.wording.reading.formats import JsonFiles

# How JSON begins: `[{`, `[]` or `{"name":`.
_START = re.compile(r'\s*(\[\s*\{|\[\s*\]\s*$|\{\s*"[^"\n]*"\s*:)')
_SPACE = re.compile(r"\s*")
_LIST_OF_RECORDS = re.compile(r"\[\s*\{")
# What JSON can escape and PostgreSQL cannot store: a zero byte, or half of a surrogate pair.
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_DEPTH = 20


class _Object(list[tuple[str, Any]]):
    """A JSON object's names and values, in their order. A dict would lose the first of two values of one name."""


@dataclass(frozen=True)
class _Record:
    line: int
    cells: dict[str, str]


def is_json(text: str) -> bool:
    return bool(_START.match(text))


def rows(text: str) -> list[Row]:
    """The header, and a row for each record.

    Values beside the list, such as `"observer": "Ann"`, become lines above the header.
    """
    if text.count(",") > limits.CELLS or text.count("{") > limits.ROWS:
        raise _too_large()
    scanner = _Scanner(text)
    try:
        beside, records = scanner.table()
    except json.JSONDecodeError as error:
        raise UnreadableError(JsonFiles.BROKEN(place=error.colno), error.lineno) from None
    except RecursionError:
        raise UnreadableError(JsonFiles.TOO_DEEP(limit=_DEPTH), scanner.line) from None
    if not records:
        raise UnreadableError(JsonFiles.NO_RECORDS())
    header = list(dict.fromkeys(name for record in records for name in record.cells))
    if len(records) > limits.ROWS or len(header) > limits.COLUMNS or len(header) * len(records) > limits.CELLS:
        raise _too_large()
    lines = [record.line for record in records]
    if len(set(lines)) < len(lines):  # Records that share a line are told apart by their number.
        lines = list(range(1, len(lines) + 1))
    top = [[f"{name}: {value}"] for name, value in beside.items() if value] + [header]
    body = ([record.cells.get(name, "") for name in header] for record in records)
    return [*((max(lines[0] - 1, 1), cells) for cells in top), *zip(lines, body, strict=True)]


def _too_large() -> UnreadableError:
    return UnreadableError(JsonFiles.TOO_LARGE(rows=limits.ROWS, columns=limits.COLUMNS, cells=limits.CELLS))


class _Scanner:
    """Walks the outer brackets, so as to know each record's line. The library reads all that is inside a record."""

    def __init__(self, text: str) -> None:
        self._text, self._at, self.line = text, 0, 1
        # Numbers stay as written: a time of 9.30 is not 9.3.
        self._decoder = json.JSONDecoder(
            object_pairs_hook=_Object, parse_float=str, parse_int=str, parse_constant=lambda name: None
        )
        self._move_to(0)

    def table(self) -> tuple[dict[str, str], list[_Record]]:
        """The values that stand beside the list of records, and the records."""
        if self._text.startswith("[", self._at):
            beside, records = _Object(), self._list()
        else:
            beside, lists = self._outer_object()
            if not lists or self._at < len(self._text):  # It is itself a record, the first of JSON lines.
                return {}, list(_Scanner(self._text)._remaining_records())
            if len(lists) > 1:
                raise UnreadableError(JsonFiles.SEVERAL_LISTS(names=[_storable(name[:40]) for name, _ in lists[:10]]))
            [(_, records)] = lists
        if self._at < len(self._text):
            raise self._broken()
        return _cells(beside, 1), records

    def _outer_object(self) -> tuple[_Object, list[tuple[str, list[_Record]]]]:
        """The outermost object's single values, and its lists of records by name."""
        plain, lists = _Object(), []
        for _ in self._items("{", "}"):
            name = self._value()
            if not isinstance(name, str) or not self._takes(":"):
                raise self._broken()
            if _LIST_OF_RECORDS.match(self._text, self._at):
                lists.append((name, self._list()))
            else:
                plain.append((name, self._value()))
            if len(plain) > limits.COLUMNS:
                raise _too_large()
        return plain, lists

    def _list(self) -> list[_Record]:
        return [self._record() for _ in self._items("[", "]")]

    def _remaining_records(self) -> Iterator[_Record]:
        while self._at < len(self._text):
            yield self._record()

    def _record(self) -> _Record:
        line, value = self.line, self._value()
        if not isinstance(value, _Object):
            raise UnreadableError(JsonFiles.NOT_A_RECORD(), line)
        return _Record(line, _cells(value, line))

    def _items(self, opening: str, closing: str) -> Iterator[None]:
        """Stops before each item between these brackets, for the caller to read it."""
        self._takes(opening)
        while not self._takes(closing):
            yield
            if not self._takes(",") and not self._text.startswith(closing, self._at):
                raise self._broken()

    def _value(self) -> Any:
        value, end = self._decoder.raw_decode(self._text, self._at)
        self._move_to(end)
        return value

    def _takes(self, mark: str) -> bool:
        """Step over the mark if it comes next, and say whether it did."""
        if is_next := self._text.startswith(mark, self._at):
            self._move_to(self._at + 1)
        return is_next

    def _move_to(self, place: int) -> None:
        """Go to the first character from `place` on that is no space, and count the lines passed."""
        space = _SPACE.match(self._text, place)
        end = space.end() if space else place
        self.line += self._text.count("\n", self._at, end)
        self._at = end

    def _broken(self) -> json.JSONDecodeError:
        return json.JSONDecodeError("", self._text, self._at)


def _cells(record: _Object, line: int) -> dict[str, str]:
    named = list(_flattened(record, ()))
    cells = dict(named)
    if len(cells) < len(named):
        [(name, _)] = Counter(name for name, _ in named).most_common(1)
        raise UnreadableError(JsonFiles.NAMED_TWICE(name=name[:40]), line)
    return cells


def _flattened(record: _Object, outer_names: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    """{"north": {"groups": 2}} is a 2 under `north groups`. A list is no value, and only its brackets are kept."""
    if len(outer_names) >= _DEPTH:
        raise RecursionError
    for name, value in record:
        path = (*outer_names, name[: limits.NAME_CHARACTERS])
        if isinstance(value, _Object):
            yield from _flattened(value, path)
        else:
            yield _storable(" ".join(path)), _text_of(value)


def _text_of(value: Any) -> str:
    if isinstance(value, str):
        return _storable(value)
    if isinstance(value, list):
        return "[…]" if value else "[]"
    return "" if value is None else json.dumps(value)


def _storable(text: str) -> str:
    return (text if text.isprintable() else _UNSTORABLE.sub("\ufffd", text)).strip()
