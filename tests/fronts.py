"""Real nginx and PgBouncer, run on what the manual prints."""

import os
import re
import shutil
import socket
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support import wait_for

MANUAL = (Path(__file__).parents[1] / "docs/internet.md").read_text(encoding="utf-8")


def printed(language, holding, replacements=None):
    """The manual's one block of that language which holds that text, with a test's own ports and paths."""
    [block] = [text for text in re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL) if holding in text]
    if not replacements:
        return block
    assert all(old in block for old in replacements)
    return re.sub("|".join(map(re.escape, replacements)), lambda old: str(replacements[old[0]]), block)


def program(name):
    found = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    if not found:
        (pytest.fail if os.environ.get("SUNSPOTDB_REQUIRE_SHARED") else pytest.skip)(f"{name} is not installed")
    return found


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running(call, log, ready):
    """A server of one process, from when its log says `ready`."""
    with log.open("w") as file:
        process = subprocess.Popen(call, stderr=file)
    try:
        wait_for(lambda: ready in log.read_text() or process.poll() is not None)
        assert process.poll() is None, log.read_text()
        yield
    finally:
        process.kill()
        process.wait()
