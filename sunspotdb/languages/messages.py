"""All messages that pages can show: the phrases, and each `_()` of the templates."""

import importlib
import pkgutil
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import jinja2
from jinja2 import nodes

from store import sayings

_PACKAGES = "store", "etl", "compositor", "scheduler", "sunspotdb"
_ROOT = Path(__file__).parents[2]


class Source(NamedTuple):
    english: str
    context: str | None
    file: str


@cache
def find() -> list[Source]:
    return [*_of_templates(), *_of_phrases()]


def _of_templates() -> Iterator[Source]:
    templates = [file for suffix in ("html", "xml") for file in (_ROOT / "sunspotdb").rglob(f"*.{suffix}")]
    for file in sorted(templates):
        name = file.relative_to(_ROOT).as_posix()
        for call in jinja2.Environment().parse(file.read_text(encoding="utf-8"), name).find_all(nodes.Call):
            if isinstance(call.node, nodes.Name) and call.node.name == "_":
                contexts = [keyword.value.as_const() for keyword in call.kwargs if keyword.key == "context"]
                yield Source(call.args[0].as_const(), contexts[0] if contexts else None, name)


def _of_phrases() -> Iterator[Source]:
    for package in _PACKAGES:
        for module in pkgutil.walk_packages([str(_ROOT / package)], f"{package}."):
            if not module.name.endswith("__main__"):
                importlib.import_module(module.name)
    for phrase in sorted(sayings.phrases(), key=lambda each: type(each).__module__):
        module_name = type(phrase).__module__
        if module_name.startswith(_PACKAGES):
            yield Source(phrase.on_a_page, phrase.key, module_name.replace(".", "/") + ".py")
