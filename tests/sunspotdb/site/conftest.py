import socket
import threading
from functools import cache, partial

import argon2
import jinja2
import pytest
from flask import Flask
from waitress import wasyncore
from werkzeug.routing import Rule

from store import accounts
from sunspotdb.site import Options, create_app
from sunspotdb.site.serving import clients
from tests.support import PASSWORD


@pytest.fixture
def site():
    """Make a visitor of a client's archive, who calls the application in this process."""

    def visitor(client, **options):
        return create_app(client.database, Options(**options)).test_client()

    return visitor


@pytest.fixture
def signed_in(site):
    """Make a visitor who has accepted an invitation, with the password PASSWORD."""

    def visitor(client, name="Dana", role="digitiser", **options):
        made = site(client, **options)
        path = client.json("accounts", "invite", name, "--role", role)["path"]
        assert made.post(path, data={"password": PASSWORD}).status_code == 303
        return made

    return visitor


@pytest.fixture(autouse=True)
def cheap_hashes(monkeypatch):
    monkeypatch.setattr(accounts, "_hasher", argon2.PasswordHasher.from_parameters(argon2.profiles.CHEAPEST))


@pytest.fixture(scope="session")
def compiled_templates(tmp_path_factory):
    return jinja2.FileSystemBytecodeCache(tmp_path_factory.mktemp("templates"))


@pytest.fixture(autouse=True)
def templates_compiled_once(monkeypatch, compiled_templates):
    """Every visitor has an application of their own, which would compile them all anew."""
    monkeypatch.setattr(Flask, "jinja_environment", partial(Flask.jinja_environment, bytecode_cache=compiled_templates))


@pytest.fixture(autouse=True)
def links_compiled_when_needed(monkeypatch):
    """Werkzeug compiles two functions for each route to build its links, which is most of an application's making."""
    compile_builder = Rule._compile_builder

    def postponed(rule, append_unknown=True):
        builder = cache(partial(compile_builder, rule, append_unknown))
        return lambda rule, /, **values: builder()(rule, **values)

    monkeypatch.setattr(Rule, "_compile_builder", postponed)


def _close(server):
    """A connection that is still open may hold a large response in a temporary file, which `close_all` leaves open."""
    for channel in list(server.active_channels.values()):
        channel.handle_close()
    wasyncore.close_all(server._map)


@pytest.fixture
def served():
    """Serve a client's archive on loopback, and return the address."""
    running = []

    def serve(client, **options):
        server = clients.server(create_app(client.database, Options(**options)), socket.create_server(("127.0.0.1", 0)))
        running.append((server, threading.Thread(target=server.run, daemon=True)))
        running[-1][1].start()
        return f"http://127.0.0.1:{server.effective_port}"

    yield serve
    for server, thread in running:
        server.task_dispatcher.shutdown()
        server.trigger.pull_trigger(partial(_close, server))
        thread.join()
