"""The gettext catalogues: those that are shipped, and the keeper's own, which mend them or add a language."""

import re
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from store.errors import SunspotError
from store.settings import Settings

if TYPE_CHECKING:
    from babel.messages.catalog import Catalog

SHIPPED = Path(__file__).with_name("po")
CODE = re.compile(r"(?!en$)[a-z]{2,3}(_[A-Za-z]{2,4})?")
_COMMENT = "# The pages of sunspotdb. A message that is left empty keeps its shipped translation, or stays in English."
# Babel would read a text that lacks its closing quote, and drop its last letter.
_LINE = re.compile(r'(#.*|((msgctxt|msgid|msgstr) +)?"([^"\\]|\\.)*")?')


def keepers_folder() -> Path:
    return Settings.from_environment().home / "languages"


@cache
def files(keepers: Path) -> dict[str, list[Path]]:
    """The catalogue files of each language, by its code. Of two, the shipped one is first and the keeper's second."""
    found: dict[str, list[Path]] = {}
    for file in [*in_folder(SHIPPED), *in_folder(keepers)]:
        if CODE.fullmatch(file.stem):
            found.setdefault(file.stem, []).append(file)
    return found


def in_folder(folder: Path) -> list[Path]:
    try:
        return sorted(file for file in folder.iterdir() if file.suffix == ".po")
    except OSError:
        return []


def empty(code: str) -> "Catalog":
    from babel.messages.catalog import Catalog

    return Catalog(code, header_comment=_COMMENT)


def read(file: Path) -> "Catalog":
    from gettext import c2py

    from babel.messages.pofile import PoFileError, PoFileParser

    lines, catalogue = _lines(file), empty(file.stem)
    try:
        PoFileParser(catalogue, abort_invalid=True).parse(lines)
        c2py(catalogue.plural_expr)(1)
    except PoFileError as error:
        raise SunspotError(f"{file}, line {error.lineno + 1}: The entry needs one msgid and one msgstr.") from None
    except (ValueError, LookupError, ArithmeticError) as error:
        raise SunspotError(f"{file}, line 1: The header cannot be read: {error}.") from None
    return catalogue


def _lines(file: Path) -> list[str]:
    try:
        lines = file.read_bytes().decode("utf-8-sig").split("\n")
    except UnicodeDecodeError as error:
        line_number = error.object.count(b"\n", 0, error.start) + 1
        raise SunspotError(f"{file}, line {line_number}: The file must be saved as UTF-8.") from None
    except OSError as error:
        raise SunspotError(f"{file}: {error.strerror}.") from None
    for number, line in enumerate(lines, 1):
        if not _LINE.fullmatch(line.strip()):
            raise SunspotError(f'{file}, line {number}: Write it like msgstr "text", with \\" for a quote in the text.')
    return lines
