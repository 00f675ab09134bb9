"""Writing a catalogue for a translator, and checking what they wrote."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from babel.messages.catalog import Catalog, Message
from babel.messages.pofile import write_po

from store.errors import SunspotError
from store.files import atomic
from sunspotdb.languages import blank_table, catalogues, messages, placeholders, translated

# Babel's own header has dates, which would change with every update.
_HEADER = r"""{comment}
msgid ""
msgstr ""
"Project-Id-Version: sunspotdb\n"
"Language: {code}\n"
"Plural-Forms: {plural_forms}\n"
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=utf-8\n"
"Content-Transfer-Encoding: 8bit\n"

"""


class Checked(NamedTuple):
    file: Path
    translated: int
    faults: list[str]
    """Each fault names its file, line and cause."""


def update(code: str, folder: Path) -> Path:
    """Bring the folder's catalogue up to today's messages, or begin one. The same messages give the same bytes."""
    file, shipped_file = folder / f"{code}.po", catalogues.SHIPPED / f"{code}.po"
    if not catalogues.CODE.fullmatch(code) or not (file.exists() or translated.known_locale(code)):
        raise SunspotError(f"{code!r} is not the code of a language to translate into, such as sk, de or pt_BR.")
    before = catalogues.read(file) if file.exists() else catalogues.empty(code)
    is_shipped = file == shipped_file
    shipped = catalogues.read(shipped_file) if shipped_file.exists() and not is_shipped else Catalog()
    written = {_key(message): message for message in [*before.obsolete.values(), *before] if message.id}
    after = Catalog(code)
    for source in messages.find():
        key = source.english, source.context
        after[source.english] = _entry(source, written.get(key), shipped.get(*key))
    for message in after:
        message.flags &= {"fuzzy"}  # Babel takes a per cent sign or a brace for a format that editors would check.
        written.pop(_key(message), None)
    if not is_shipped:  # The keeper's words may be nowhere else.
        after.obsolete = {str(message.id): message for message in written.values() if message.string}
    _write(file, after, _HEADER.format(comment=before.header_comment, code=code, plural_forms=before.plural_forms))
    return file


def _key(message: Message) -> tuple[str, str | None]:
    return str(message.id), message.context


def _entry(source: messages.Source, written: Message | None, shipped: Message | None) -> Message:
    """A message for the translator.

    Its shipped translation is only a comment, since a copy would outrank later mends.
    """
    written = written or Message(source.english)
    return Message(
        source.english,
        written.string,
        locations=[(source.file, 0)],
        flags=written.flags,
        auto_comments=[f"Shipped: {' '.join(str(shipped.string).splitlines())}"] if shipped else [],
        user_comments=written.user_comments,
        context=source.context,
    )


def _write(file: Path, catalogue: Catalog, header: str) -> None:
    entries = io.BytesIO()
    write_po(entries, catalogue, width=0, omit_header=True, include_lineno=False)
    file.parent.mkdir(parents=True, exist_ok=True)
    with atomic.writing(file) as built:
        built.write_bytes(header.encode() + entries.getvalue().rstrip() + b"\n")


def check(folder: Path) -> list[Checked]:
    """Check each catalogue in a folder. A shipped one must have every message; the keeper's may have any of them."""
    return [_checked(file) for file in catalogues.in_folder(folder)]


def _checked(file: Path) -> Checked:
    if not catalogues.CODE.fullmatch(file.stem):
        return Checked(file, 0, [f"{file}: Name it for a language other than English, like sk.po or pt_BR.po."])
    try:
        catalogue = catalogues.read(file)
    except SunspotError as error:
        return Checked(file, 0, [str(error)])
    count = sum(1 for message in catalogue if message.id and not _fault(message, catalogue.num_plurals))
    return Checked(file, count, list(_faults(file, catalogue)))


def _fault(message: Message, plurals: int) -> str | None:
    return placeholders.fault(message, plurals) or blank_table.fault(message.context, str(message.string))


def _faults(file: Path, catalogue: Catalog) -> Iterator[str]:
    sources = {(source.english, source.context): source.file for source in messages.find()}
    must_be_whole = file.parent == catalogues.SHIPPED
    for message in catalogue:
        if not message.id or not (message.string or must_be_whole):
            continue
        if _key(message) not in sources:
            yield f"{file}, line {message.lineno}: No page has this message any more: {message.id!r}"
        elif fault := _fault(message, catalogue.num_plurals):
            yield f"{file}, line {message.lineno}: {fault}"
    for (english, context), source_file in sources.items():
        if must_be_whole and not catalogue.get(english, context):
            yield f"{file}: It lacks a message of {source_file}: {english!r}"
