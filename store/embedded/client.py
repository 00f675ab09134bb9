"""Connect to the embedded server, whatever the user has set up for other servers."""

import os
import threading
from typing import Any

import psycopg

_environment = threading.Lock()


def connect(address: str, *, autocommit: bool = False) -> psycopg.Connection[Any]:
    """Connect with the PG* variables hidden, since some of them, such as PGSERVICE, outweigh any parameter."""
    with _environment:
        hidden = {name: os.environ.pop(name) for name in list(os.environ) if name.startswith("PG")}
        if hidden:
            try:
                return psycopg.connect(address, autocommit=autocommit)
            finally:
                os.environ.update(hidden)
    return psycopg.connect(address, autocommit=autocommit)  # With nothing to hide, threads need not take turns.
