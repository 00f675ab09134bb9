"""The struck-out styles and the rich texts of an xls workbook."""

import struct
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile

from etl.files.binary import lettering
from etl.files.binary.lettering import Font

_FONT, _CONTINUED, _STYLE, _SHARED_TEXTS = 0x0031, 0x003C, 0x00E0, 0x00FC
_STRUCK, _RAISED, _LOWERED = 0x08, 1, 2
_WIDE, _PHONETIC, _RICH = 0x01, 0x04, 0x08


class Fonts:
    def __init__(self, header: Sequence[tuple[int, bytes]]) -> None:
        fonts = [_font(body) for kind, body in header if kind == _FONT]
        self._fonts = {number + (number >= 4): font for number, font in enumerate(fonts)}  # There is no font 4.
        styles = [int.from_bytes(body[:2], "little") for kind, body in header if kind == _STYLE]
        self.struck_styles = {number for number, font in enumerate(styles) if self._numbered(font).struck}
        texts = self._texts(header) if set(fonts) - {lettering.PLAIN} else ()
        self.shared_texts = {number: shown for number, shown in enumerate(texts) if shown}
        """By their numbers, the shared texts that have a struck-out, raised or lowered part, with that part marked."""

    def _numbered(self, number: int) -> Font:
        return self._fonts.get(number, lettering.PLAIN)

    def _texts(self, header: Sequence[tuple[int, bytes]]) -> Iterator[str | None]:
        start = next((at for at, (kind, _) in enumerate(header) if kind == _SHARED_TEXTS), None)
        if start is None:
            return
        continued = takewhile(lambda record: record[0] == _CONTINUED, header[start + 1 :])
        table = _Pieces([header[start][1], *(body for _, body in continued)])
        table.take(8)
        while not table.is_at_its_end:
            length, flags = struct.unpack("<HB", table.take(3))
            run_count = table.number(2) if flags & _RICH else 0
            phonetic_bytes = table.number(4) if flags & _PHONETIC else 0
            text = table.text(length, bool(flags & _WIDE))
            changes = [(table.number(2), self._numbered(table.number(2))) for _ in range(run_count)]
            table.take(phonetic_bytes)
            bounds = pairwise([(0, lettering.PLAIN), *changes, (length, lettering.PLAIN)])
            yield lettering.of_runs((text[begin:end], font) for (begin, font), (end, _) in bounds)


def _font(body: bytes) -> Font:
    flags, height = struct.unpack_from("<2xH4xH", body)
    return Font(bool(flags & _STRUCK), height == _RAISED, height == _LOWERED)


class _Pieces:
    """Reads a long record, which xls splits over several, as one run of bytes."""

    def __init__(self, pieces: list[bytes]) -> None:
        self._rest = [memoryview(piece) for piece in reversed(pieces) if piece]

    @property
    def is_at_its_end(self) -> bool:
        return not self._rest

    def take(self, count: int) -> bytes:
        taken = b""
        while len(taken) < count:
            piece, wanted = self._rest.pop(), count - len(taken)
            taken += piece[:wanted]
            if len(piece) > wanted:
                self._rest.append(piece[wanted:])
        return taken

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def text(self, length: int, wide: bool) -> str:
        """The next `length` characters.

        Where a text goes on in the next piece, that piece says anew whether a character has one byte or two.
        """
        text = ""
        while len(text) < length:
            if isinstance(whole := self._rest[-1].obj, bytes) and len(whole) == len(self._rest[-1]):
                wide = bool(self.number(1) & _WIDE)
            size = 2 if wide else 1
            count = min(length - len(text), max(len(self._rest[-1]) // size, 1))
            text += "".join(map(chr, struct.unpack(f"<{count}{'H' if wide else 'B'}", self.take(count * size))))
        return text
