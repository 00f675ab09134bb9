"""Find the files in what a user points at: a file, a folder, a zip, a gzip or a saved mail."""

import gzip
import io
import lzma
import os
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from etl import limits
from etl.errors import UnreadableError
from etl.files import mail, zip_names
from etl.wording.reading.packing import Packing
from store.sayings import Saying

_LITTER = {"thumbs.db", "desktop.ini", "__macosx"}
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype"}
_YEAR = re.compile(r"\b\d{4}\b")
BROKEN = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)


@dataclass(frozen=True)
class Source:
    """One file's bytes, or why they could not be had."""

    name: str
    """The file's name, behind the folder or zip that it was found in."""
    data: bytes = b""
    folders: tuple[str, ...] = ()
    """The folders that the file lies in, outermost first. Some formats name the station that way."""
    problem: Saying | None = None
    letter: mail.Letter | None = None
    """What the mail says in which the file came."""

    @property
    def file_name(self) -> str:
        """`log.csv` for `2020.zip/march/log.csv`."""
        return self.name.rpartition("/")[2]

    @property
    def stem(self) -> str:
        """`log` for `march/log.csv`, and for `log.csv.gz`."""
        return PurePosixPath(self.name.removesuffix(".gz")).stem


def is_litter(name: str) -> bool:
    """Whether a file is one that operating systems and office programs leave behind, such as `Thumbs.db`."""
    return name.startswith((".", "~$")) or name.lower() in _LITTER


def find(path: Path) -> Iterator[Source]:
    """Every file at or under a path, unpacked. A file that cannot be read comes with its `problem`."""
    name = printable(Path(os.path.normpath(path.absolute())).name or str(path))
    if not path.is_dir():
        yield from _read(path, name)
        return
    found: list[Path] = []

    def keep_for_its_error(error: OSError) -> None:
        found.append(Path(error.filename))

    for folder, subfolders, files in os.walk(path, onerror=keep_for_its_error):
        subfolders[:] = [sub for sub in subfolders if not is_litter(sub)]
        found += [Path(folder, file) for file in files if not is_litter(file)]
    if not found:
        yield Source(name, problem=Packing.EMPTY_FOLDER())
    for file in sorted(found):
        yield from _read(file, f"{name}/{printable(file.relative_to(path).as_posix())}")


def unpack(source: Source) -> Iterator[Source]:
    """The file itself, or what is packed in it."""
    return _Unpacker().unpack(source)


def printable(name: str) -> str:
    """A file's name that is safe to show.

    Names can hold bytes that are not text, and characters that steer a terminal.
    """
    text = name.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
    composed = unicodedata.normalize("NFC", text)  # macOS keeps accents apart from their letters.
    spaced = (" " if unicodedata.category(character) == "Zs" else character for character in composed)
    return "".join(character if character.isprintable() else "?" for character in spaced)


def _read(path: Path, name: str) -> Iterator[Source]:
    try:
        if path.stat().st_size > limits.FILE_BYTES:
            raise UnreadableError(Packing.TOO_LARGE(megabytes=limits.FILE_BYTES // limits.MEGABYTE))
        if not (path.is_file() or path.is_dir()):
            raise UnreadableError(Packing.NOT_A_FILE())
        data = path.read_bytes()
    except OSError as error:
        yield Source(name, problem=Packing.CANNOT_READ(path=printable(str(path)), cause=error.strerror))
    except UnreadableError as error:
        yield Source(name, problem=error.said)
    else:
        yield from unpack(Source(name, data, tuple(map(printable, path.resolve().parts[:-1]))))


class _Unpacker:
    """Unpacks one file, with one allowance for all that is nested in it."""

    def __init__(self) -> None:
        self._bytes = self._files = 0

    def unpack(self, source: Source, depth: int = 0) -> Iterator[Source]:
        if is_mail := mail.is_mail(source.data):
            source = replace(source, name="/".join(map(mail.without_addresses, source.name.split("/"))))
        try:
            if not is_mail and not source.data.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\x1f\x8b")):
                yield source
            elif depth == limits.PACKING_DEPTH:
                raise UnreadableError(Packing.TOO_DEEP(limit=limits.PACKING_DEPTH))
            elif is_mail:
                yield from self._open_mail(source, depth)
            elif source.data.startswith(b"PK"):
                yield from self._unzip(source, depth)
            else:
                with gzip.open(io.BytesIO(source.data)) as packed:
                    data = packed.read(limits.FILE_BYTES + 1)
                self._count_against_limits([len(data)])
                yield from self.unpack(replace(source, data=data), depth + 1)
        except UnreadableError as error:
            yield Source(source.name, problem=error.said)
        except BROKEN as error:
            yield Source(source.name, problem=Packing.BROKEN(cause=error))

    def _unzip(self, source: Source, depth: int) -> Iterator[Source]:
        with zipfile.ZipFile(io.BytesIO(source.data)) as packed:
            names = zip_names.of_files(packed.infolist())
            members = sorted(names, key=names.__getitem__)
            self._count_against_limits([member.file_size for member in members])
            if any(member.flag_bits & 1 for member in members):
                raise UnreadableError(Packing.PASSWORD())
            # All are read before any is loaded, so that a broken zip loads nothing.
            contents = {member: _read_member(packed, member) for member in members}
        if _WORKBOOK_PARTS & {member.filename for member in members}:
            yield source
            return
        paths = {member: PurePosixPath(printable(names[member])) for member in members}
        wanted = [member for member in members if not any(p != ".." and is_litter(p) for p in paths[member].parts)]
        if not wanted:
            raise UnreadableError(Packing.EMPTY_ZIP())
        stem = PurePosixPath(source.name).stem
        for member in wanted:
            folders = (stem, *paths[member].parts[:-1])
            inner = Source(f"{source.name}/{paths[member]}", contents.pop(member), folders, letter=source.letter)
            yield from self.unpack(inner, depth + 1)

    def _open_mail(self, source: Source, depth: int) -> Iterator[Source]:
        """The files of a mail. A subject with a year counts as a folder around them, so that `March 2020` can give
        their month.
        """
        letter, files = mail.letter_and_files(source.data)
        letter = replace(letter, sender=printable(letter.sender)[: limits.NAME_CHARACTERS])
        subject = printable(letter.subject).replace("/", "-")[: limits.NAME_CHARACTERS]
        stem = PurePosixPath(source.name).stem
        around = [subject] if _YEAR.search(subject) and not _YEAR.fullmatch(stem) else []
        self._count_against_limits([len(content) for content in files.values()])
        for name, content in files.items():
            path = PurePosixPath(printable(name))
            folders = (*around, stem, *path.parts[:-1])
            yield from self.unpack(Source(f"{source.name}/{path}", content, folders, letter=letter), depth + 1)

    def _count_against_limits(self, sizes: list[int]) -> None:
        self._bytes += sum(sizes)
        self._files += len(sizes)
        if max(sizes, default=0) > limits.FILE_BYTES:
            raise UnreadableError(Packing.PART_TOO_LARGE(megabytes=limits.FILE_BYTES // limits.MEGABYTE))
        if self._bytes > limits.UNPACKED_BYTES:
            raise UnreadableError(Packing.WHOLE_TOO_LARGE(megabytes=limits.UNPACKED_BYTES // limits.MEGABYTE))
        if self._files > limits.PACKED_FILES:
            raise UnreadableError(Packing.TOO_MANY_FILES(limit=limits.PACKED_FILES))


def _read_member(packed: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """A zip member's bytes. One that is larger than it declares fails its checksum here, before it can fill memory."""
    with packed.open(member) as file:
        return file.read(member.file_size + 1)
