"""Part the numbers of fixed-width text that fill their columns and so run together, as in `2014 310.5` for 10 March."""

import re
from collections.abc import Collection
from itertools import pairwise

from etl.files.splitting import Row

_AS_ZEROS = str.maketrans("123456789", "0" * 9)
_NUMBER = re.compile(r"[-+]?\d+(\.\d*)?")
_WORD = re.compile(r"[^ ]+")


def parted(rows: list[Row], text: str) -> list[Row]:
    """`rows` are `text` as spaces split it. One is cut anew only if that gives it as many cells as others have."""
    data = [row for row in rows if sum([cell[-1:].isdigit() for cell in row[1]]) > max(len(row[1]) / 2, 1)]
    widths = {len(cells) for _, cells in data}
    if len(widths) < 2:
        return rows
    lines = text.split("\n")
    shapes = {line: lines[line - 1].translate(_AS_ZEROS) for line, _ in data}
    distinct = set(shapes.values())
    edges = _right_edges(distinct)
    cuts = {shape: spans for shape in distinct if (spans := _spans(shape, edges)) and len(spans) in widths}
    return [
        (line, [lines[line - 1][span] for span in cuts[shapes[line]]] if shapes.get(line) in cuts else cells)
        for line, cells in rows
    ]


def _right_edges(shapes: Collection[str]) -> set[int]:
    """The places where a number ends in some line, and before which every line has a digit."""
    edges = {word.end() for shape in shapes for word in _WORD.finditer(shape) if _NUMBER.fullmatch(word[0])}
    for shape in shapes:
        edges = {edge for edge in edges if shape[edge - 1 : edge] == "0"}
    return edges


def _spans(shape: str, edges: set[int]) -> list[slice] | None:
    """The line's cells, if a word of it is several numbers that each end at an edge."""
    words = list(_WORD.finditer(shape))
    spans = []
    for word in words:
        inner = [place for place in range(word.start() + 1, word.end()) if place in edges]
        pieces = [slice(*bounds) for bounds in pairwise([word.start(), *inner, word.end()])]
        are_numbers = word.end() in edges and all(_NUMBER.fullmatch(shape[piece]) for piece in pieces)
        spans += pieces if are_numbers else [slice(*word.span())]
    return spans if len(spans) > len(words) else None
