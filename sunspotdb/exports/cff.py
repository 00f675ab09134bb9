"""CITATION.cff, in version 1.2.0 of the Citation File Format."""

import json
from typing import Any

from compositor.releases import citing
from compositor.releases.catalogue import Release


def text(release: Release) -> str:
    cited = release.citation
    values: dict[str, Any] = {
        "cff-version": "1.2.0",
        "message": "Please cite this version: later ones revise its days.",
        "type": "dataset",
        "title": release.title,
        "version": release.version,
        "date-released": f"{release.released_at:%Y-%m-%d}",
        "authors": [_author(name) for name in cited.creators] or [{"name": cited.publisher}],
        "doi": cited.doi,
        "license" if cited.licence in citing.LICENCES else "license-url": cited.licence,
    }
    if cited.contact:
        values["contact"] = [{"name": cited.publisher, "website" if "://" in cited.contact else "email": cited.contact}]
    return "".join(f"{key}:{_yaml(value)}\n" for key, value in values.items() if value)


def _author(creator: str) -> dict[str, str]:
    names = citing.person(creator)
    return {"family-names": names[0], "given-names": names[1]} if names else {"name": citing.without_braces(creator)}


def _yaml(value: str | list[dict[str, str]]) -> str:
    if isinstance(value, str):
        return f" {_quoted(value)}"
    return "".join("\n  - " + "\n    ".join(f"{key}: {_quoted(text)}" for key, text in item.items()) for item in value)


def _quoted(value: str) -> str:
    """A value as a YAML string.

    It is always in quotes, or version 1.10 would be read as 1.1. YAML takes JSON's escapes, but allows fewer characters
    unescaped.
    """
    quoted = json.dumps(value, ensure_ascii=False)
    return "".join(letter if letter.isprintable() else f"\\U{ord(letter):08x}" for letter in quoted)
