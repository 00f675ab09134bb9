"""All that the importer and the edits say to people, one module a subject. `store/sayings.py` explains the form."""

import importlib
import pkgutil


def import_all() -> None:
    """A stored saying names its phrase, which can be found only once its module is imported."""
    for module in pkgutil.walk_packages(__path__, f"{__name__}."):
        importlib.import_module(module.name)
