"""The compound file, a small file system in which xls keeps its records."""

import struct
from collections.abc import Container, Sequence

_LAST_SECTOR = 0xFFFFFFFA
_SMALL_STREAM, _SMALL_SECTOR, _ENTRY = 4096, 64, 128


def stream(data: bytes, names: Container[str]) -> bytes:
    """The bytes of the first stream that has one of these names, which are given in small letters."""
    size = 1 << struct.unpack_from("<H", data, 30)[0]
    table_count, directory_start, _, _, small_table_start, _, more_start, more_count = struct.unpack_from(
        "<8I", data, 44
    )
    body = data[size:]

    def sector(number: int) -> bytes:
        return body[number * size : (number + 1) * size]

    table_sectors = _numbers(data[76:512])
    for _ in range(min(more_count, len(body) // size)):
        *listed, more_start = _numbers(sector(more_start))
        table_sectors += listed
    table = _numbers(b"".join(map(sector, table_sectors[:table_count])))
    directory = _chain(body, size, table, directory_start)
    entries = [directory[start : start + _ENTRY] for start in range(0, len(directory), _ENTRY)]
    named = (entry for entry in entries if entry[:64].decode("utf-16-le", "replace").split("\0")[0].lower() in names)
    start, length = struct.unpack_from("<2I", next(named), 116)
    if length >= _SMALL_STREAM:
        return _chain(body, size, table, start)[:length]
    small_body = _chain(body, size, table, struct.unpack_from("<I", entries[0], 116)[0])
    return _chain(small_body, _SMALL_SECTOR, _numbers(_chain(body, size, table, small_table_start)), start)[:length]


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _chain(body: bytes, size: int, table: Sequence[int], sector: int) -> bytes:
    """The bytes of a run of sectors, from `sector` on. For each sector, `table` names the next."""
    parts: list[bytes] = []
    while sector <= _LAST_SECTOR:
        if len(parts) > len(table):
            raise ValueError("its sectors form a loop")
        parts.append(body[sector * size : (sector + 1) * size])
        sector = table[sector]
    return b"".join(parts)
