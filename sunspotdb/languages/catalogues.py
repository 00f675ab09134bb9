"""The gettext catalogues, one file a language."""

from functools import cache
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po

OWN_FOLDER = Path(__file__).with_name("po")


@cache
def files() -> dict[str, Path]:
    return {file.stem: file for file in sorted(OWN_FOLDER.glob("*.po"))}


def read(code: str) -> Catalog:
    with files()[code].open("rb") as file:
        return read_po(file, locale=code)
