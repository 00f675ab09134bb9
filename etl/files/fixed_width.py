"""Part the numbers of fixed-width text that fill their columns and so run together, as in `2014 310.5` for 10 March."""

import re
from collections.abc import Collection
from itertools import pairwise

from etl.files.splitting import Row

_AS_ZEROS = str.maketrans("123456789", "0" * 9)
_NUMBER = re.compile(r"[-+]?\d+(\.\d*)?")
_WORD = re.compile(r"[^ ]+")


def parted(rows: list[Row], text: str) -> list[Row]:
    """Cut apart the numbers that run together in `rows`, which are `text` as spaces split it.

    A row is cut anew only if that gives it as many cells as other rows have.
    """
    shapes = text.translate(_AS_ZEROS).split("\n")
    of_data = set(filter(_is_mostly_numbers, set(shapes)))
    widths = {len(shape.split()) for shape in of_data}
    edges = _right_edges(of_data) if len(widths) > 1 else set()
    cuts = {shape: spans for shape in of_data if edges and (spans := _spans(shape, edges)) and len(spans) in widths}
    if not cuts:
        return rows
    lines = text.split("\n")
    return [(n, [lines[n - 1][span] for span in cuts.get(shapes[n - 1], [])] or cells) for n, cells in rows]


def _is_mostly_numbers(shape: str) -> bool:
    """Whether a line is data, by its shape: its text with 0 for every digit."""
    words = shape.split()
    return sum(word.endswith("0") for word in words) > max(len(words) / 2, 1)


def _right_edges(shapes: Collection[str]) -> set[int]:
    """The places where a number ends in some line, and before which every line has a digit."""
    edges = {word.end() for shape in shapes for word in _WORD.finditer(shape) if _NUMBER.fullmatch(word[0])}
    for shape in shapes:
        edges = {edge for edge in edges if shape[edge - 1 : edge] == "0"}
    return edges


def _spans(shape: str, edges: set[int]) -> list[slice] | None:
    """Where the line's cells lie, if one of its words is several numbers that each end at an edge. Else None."""
    words = list(_WORD.finditer(shape))
    spans = []
    for word in words:
        inner = [place for place in range(word.start() + 1, word.end()) if place in edges]
        pieces = [slice(*bounds) for bounds in pairwise([word.start(), *inner, word.end()])]
        are_numbers = word.end() in edges and all(_NUMBER.fullmatch(shape[piece]) for piece in pieces)
        spans += pieces if are_numbers else [slice(*word.span())]
    return spans if len(spans) > len(words) else None
