"""The names of the files in a zip.

Windows writes them in its country's DOS code page and macOS in UTF-8, and neither says so. A name may become an
observer's, so a letter that stays in doubt is given as U+FFFD, never guessed.
"""

import re
import stat
import struct
import zlib
from zipfile import ZipInfo

from etl.files import cjk, decoding, spelling

_UTF8_FLAG, _UNICODE_PATH_FIELD, _DOS_FOLDER = 0x800, 0x7075, 0x10
_LATIN_PAGES = ("cp437", "cp850", "cp852")
# A few programs write Windows' own pages.
_CODE_PAGES = ((*_LATIN_PAGES, "cp866"), ("windows-1250", "windows-1252", "windows-1251"))
# What a western letter becomes in cp852, or the reverse, in a place where no language has it.
_MISPLACED = re.compile(r"[bcdfghjklmnpqstvwx]ć|rć\w|[aeoué]ő|\bć[^wmaeiou]|[aeiou]ů|iå|øu", re.IGNORECASE)
# Spellings that are too rare to tell a text's code page by, but that names have: Loïc, Liêu.
_NAMES_ALLOW = re.compile(r"(?<=[aeouéAEO])ï|(?<=[iyY])ê(?=[nu])|(?<=qu)ê")
_DOUBT = "\ufffd"


def of_files(entries: list[ZipInfo]) -> dict[ZipInfo, str]:
    """The name of each entry that is no folder, with `/` between the parts of the name."""
    names = {entry: name for entry in entries if (name := _unicode_name(entry)) is not None}
    if others := [entry for entry in entries if entry not in names]:
        names |= zip(others, _from_code_page([_bytes(entry) for entry in others]), strict=True)
    # Only now, since a backslash's byte is also the second half of some Japanese and Chinese characters.
    paths = {entry: names[entry].replace("\\", "/") for entry in entries}
    parents = {path.rstrip("/").rpartition("/")[0] for path in paths.values()}
    return {entry: path for entry, path in paths.items() if not _is_folder(entry, path, parents)}


def _is_folder(entry: ZipInfo, path: str, parents: set[str]) -> bool:
    is_marked = entry.external_attr & _DOS_FOLDER or stat.S_ISDIR(entry.external_attr >> 16)
    return not entry.file_size and bool(path.endswith("/") or is_marked or path in parents)


def _bytes(entry: ZipInfo) -> bytes:
    return entry.orig_filename.encode("cp437")


def _unicode_name(entry: ZipInfo) -> str | None:
    """The entry's name if the zip has it in UTF-8, declared or not. None if it is in a code page."""
    if entry.flag_bits & _UTF8_FLAG:
        return entry.orig_filename
    raw = _bytes(entry)
    declared = _unicode_path(entry.extra, raw)
    try:
        name = (declared or raw).decode()
    except UnicodeError:
        return None
    return name if declared or not _is_utf8_by_chance(raw) else None


def _is_utf8_by_chance(raw: bytes) -> bool:
    """Whether a name in a code page merely happens to be valid UTF-8.

    In cp852, the `ěž` of Kněžek is an Arabic letter in UTF-8.
    """
    name = raw.decode()
    if not _is_odd(name) or not re.search(r"[\x80-\u2fff]", name):
        return False
    is_european = not all(_is_odd(raw.decode(page)) for page in ("cp852", "cp866"))
    return is_european or any(reading.is_wholly_familiar for reading in cjk.readings(raw))


def _unicode_path(extra: bytes, raw: bytes) -> bytes | None:
    """The name in Info-ZIP's extra field, which holds only while its checksum is that of the plain name."""
    while len(extra) >= 4:
        kind, length = struct.unpack_from("<2H", extra)
        field, extra = extra[4 : 4 + length], extra[4 + length :]
        if kind == _UNICODE_PATH_FIELD and field.startswith(struct.pack("<BI", 1, zlib.crc32(raw))):
            return field[5:]
    return None


def _from_code_page(names: list[bytes]) -> list[str]:
    """Decode the names. One computer wrote them all, so they are judged together."""
    listing = b"\n".join(names)
    verdict = decoding.judge(listing, _CODE_PAGES, _is_odd)
    if not verdict.pages:
        return [name.decode(verdict.eastern[0].page) for name in names]
    rivals = [reading for reading in verdict.eastern if reading.familiar or not verdict.fits_badly]
    for reading in cjk.readings(listing):
        # Too little to count against a text: a surname of one character, or what could be Cyrillic capitals.
        is_surname = reading.familiar == reading.characters == 1
        if is_surname or (reading.is_wholly_everyday and verdict.pages == ["windows-1251"]):
            rivals.append(reading)
    if rivals:
        return [_doubted(name.decode(rivals[0].page)) for name in names]

    def spelled(word: re.Match[bytes]) -> bytes:
        return _word(word[0], verdict).encode()

    return [decoding.WORD.sub(spelled, name).decode() for name in names]


def _word(word: bytes, verdict: decoding.Verdict) -> str:
    """Decode one word of a name, with U+FFFD for each letter on which the fitting pages disagree."""
    text = word.decode(verdict.pages[0])
    pages = verdict.pages
    if _is_odd(text) or verdict.fits_badly:
        # Spelling is no guide here. An accent or two are still sure if DOS's Latin pages agree on them.
        is_latin = 2 * sum(map(str.isascii, text)) > len(text)
        if not is_latin or pages[0] not in _LATIN_PAGES:
            return _doubted(text)
        pages = list(_LATIN_PAGES)
    readings = [word.decode(page) for page in pages]
    return "".join(letters[0] if len(set(letters)) == 1 else _DOUBT for letters in zip(*readings, strict=True))


def _doubted(text: str) -> str:
    """The text with U+FFFD for every character beyond ASCII."""
    return re.sub(r"[^\x00-\x7f]", _DOUBT, text)


def _is_odd(word: str) -> bool:
    return spelling.is_odd(_NAMES_ALLOW.sub("e", word)) or bool(_MISPLACED.search(word))
