"""The files in a saved mail: its attachments, and its text if that is a table.

No address in its header, its text or its files' names is passed on, since those may be published.
"""

import email.errors
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from email.message import EmailMessage, Message
from email.policy import EmailPolicy
from pathlib import PurePosixPath
from typing import Any

from etl import limits
from etl.errors import UnreadableError
from etl.files import html_text
from etl.wording.reading.packing import Packing

# A mail's header: lines such as `Subject: March`, with their indented continuations, up to a blank line.
_HEADER = re.compile(rb"(?:\xef\xbb\xbf)?(?:From .*\n)?((?:[A-Za-z][\w.-]*:.*\n(?:[ \t].*\n)*)+)\r?\n")
# A field such as `From: Ann <ann@example.org>`.
_SENDER = re.compile(rb"^from:.*(?:\n[ \t].*)?@", re.IGNORECASE | re.MULTILINE)
# Fields that a table's heading does not have, such as `Message-ID:`.
_ONLY_IN_MAIL = re.compile(rb"^(?:mime-version|message-id|received|content-type|to):", re.IGNORECASE | re.MULTILINE)
_ADDRESS = re.compile(r"[\w.%+'-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63})+")
# The line of two dashes and a space, below which a mail's signature stands.
_SIGNATURE = re.compile(r"^-- $", re.MULTILINE)
_HEADER_BYTES, _FIELD_CHARACTERS, _LOGO_BYTES = 200_000, 4000, 100_000
_CARDS_AND_SEALS = ("pkcs7-signature", "pgp-signature", "pgp-keys", "vcard")
_DAMAGE = (
    email.errors.CloseBoundaryNotFoundDefect,
    email.errors.StartBoundaryNotFoundDefect,
    email.errors.InvalidBase64CharactersDefect,
    email.errors.InvalidBase64LengthDefect,
    email.errors.InvalidBase64PaddingDefect,
)
_ROWS_BESIDE_ATTACHMENTS = 3  # Fewer may be a date and a telephone number.


@dataclass(frozen=True)
class Letter:
    """What a mail says around its files. That is never obeyed, and only suggests answers to questions."""

    sender: str = ""
    """The name that is shown for the address."""
    subject: str = ""
    """Empty for a reply, whose subject may be about an earlier month."""
    text: str = ""


class _ShortFields(EmailPolicy):
    """Cuts and trims header fields.

    The library's time grows with the square of a field's length, and it fails on a trailing space, as in `base64 `.
    """

    def header_fetch_parse(self, name: str, value: str) -> Any:
        return super().header_fetch_parse(name, value[:_FIELD_CHARACTERS].rstrip())


def is_mail(data: bytes) -> bool:
    header = _HEADER.match(data[:_HEADER_BYTES])
    return bool(header and _SENDER.search(header[1]) and _ONLY_IN_MAIL.search(header[1]))


def without_addresses(file_name: str) -> str:
    """A file's name with the word `address` in place of any mail address. The name's ending stays."""
    stem, dot, ending = file_name.rpartition(".")
    return (
        _ADDRESS.sub("address", stem) + dot + ending
        if "@" in stem and "." in stem
        else _without_addresses_in(file_name)
    )


def letter_and_files(data: bytes) -> tuple[Letter, dict[str, bytes]]:
    """What a mail says, and its files by name, with those of the mails that it forwards."""
    if data.count(b"\n--") > 2 * limits.PACKED_FILES:
        raise UnreadableError(Packing.TOO_MANY_FILES(limit=limits.PACKED_FILES))
    try:
        message = email.message_from_bytes(data.removeprefix(b"\xef\xbb\xbf"), policy=_ShortFields())
        attached = [(_name(part), _content(part)) for part in message.walk() if _is_a_file(part)]
        tables = list(_tables_in_the_text(message, _ROWS_BESIDE_ATTACHMENTS if attached else 1))
        letter = _letter(message)
    except RecursionError:
        raise UnreadableError(Packing.TOO_DEEP(limit=limits.PACKING_DEPTH)) from None
    except (IndexError, AttributeError, ValueError):  # What the library raises on some malformed fields.
        raise UnreadableError(Packing.BROKEN_MAIL()) from None
    if any(isinstance(defect, _DAMAGE) for part in message.walk() for defect in part.defects):
        raise UnreadableError(Packing.BROKEN_MAIL())
    if not attached and not tables:
        raise UnreadableError(Packing.EMPTY_MAIL())
    return letter, _with_names_of_their_own([*attached, *(("message.txt", table.encode()) for table in tables)])


def _letter(message: Message) -> Letter:
    """A mail's sender, subject and text.

    A forwarded mail gives only its text, since whoever forwards is not the observer.
    """
    text = "\n".join(_text(part) for part in message.walk() if _is_text(part))[:_FIELD_CHARACTERS]
    if sum("from" in part for part in message.walk()) > 1:
        return Letter(text=text)
    sender = next((address.display_name for address in getattr(message["from"], "addresses", ())), "")
    subject = _without_addresses_in(str(message.get("subject", "")))
    if re.match(r"\w{1,4}:", subject):
        subject, sender = "", sender if subject.lower().startswith(("re", "aw")) else ""
    return Letter("" if "@" in sender else sender, subject, text)


def _without_addresses_in(text: str) -> str:
    return _ADDRESS.sub("address", text) if "@" in text else text


def _is_text(part: Message) -> bool:
    is_attached = part.get_filename() or part.get_content_disposition() == "attachment"
    return part.get_content_type() in ("text/plain", "text/html") and not is_attached


def _is_a_file(part: Message) -> bool:
    """Whether a part is an attachment worth reading, and no visiting card, signature or small logo."""
    if part.is_multipart() or _is_text(part) or part.get_content_subtype().endswith(_CARDS_AND_SEALS):
        return False
    is_in_the_text = part.get_content_disposition() == "inline" or "content-id" in part
    return not (part.get_content_maintype() == "image" and is_in_the_text and len(_content(part)) < _LOGO_BYTES)


def _name(part: Message) -> str:
    """An attachment's name, without the sender's folders, which some programs send along."""
    return without_addresses(re.split(r"[/\\]", part.get_filename() or "")[-1]).strip(". ") or "attachment"


def _content(part: Message) -> bytes:
    content = part.get_payload(decode=True)
    return content if isinstance(content, bytes) else b""


def _with_names_of_their_own(named: list[tuple[str, bytes]]) -> dict[str, bytes]:
    """A second `log.csv` is `2/log.csv`, so that a name which tells the month still does."""
    seen: Counter[str] = Counter()
    unique = {}
    for name, content in named:
        seen[name] += 1
        unique[name if seen[name] == 1 else str(PurePosixPath(str(seen[name]), name))] = content
    return unique


def _tables_in_the_text(part: Message, fewest_rows: int) -> Iterator[str]:
    if _is_text(part):
        text = _text(part)
        if sum(map(_is_a_row, text.split("\n"))) >= fewest_rows:
            yield text
    elif part.is_multipart() and isinstance(part, EmailMessage):
        parts = [inner for inner in part.get_payload() if isinstance(inner, Message)]
        tables = [table for inner in parts for table in _tables_in_the_text(inner, fewest_rows)]
        if part.get_content_subtype() == "alternative":  # One text in several forms; tabs keep its empty cells.
            tables = sorted(tables, key=lambda table: -table.count("\t"))[:1]
        yield from tables


def _text(part: Message) -> str:
    try:
        text = _content(part).decode(part.get_content_charset() or "utf-8", "replace")
    except LookupError:
        text = _content(part).decode("utf-8", "replace")
    text = text.replace("\r\n", "\n")
    if part.get_content_subtype() == "html":
        text = html_text.from_html(text)
    return _without_addresses_in(_SIGNATURE.split(text, maxsplit=1)[0])


def _is_a_row(line: str) -> bool:
    """Whether a line of a mail is a table's row: mostly numbers, and neither a telephone number nor a quotation."""
    cells = re.findall(r"[^\s;,|]+", line)
    numbers = sum(cell[0].isdigit() for cell in cells)
    return numbers >= 2 and 2 * numbers >= len(cells) and not re.match(r"\s*>|.{0,12}\+\d\d", line)
