import io
import secrets
import sys
from contextlib import closing

import psycopg
import pytest

PASSWORD = "open sesame"


@pytest.fixture(autouse=True)
def new_sessions(unpooled):
    """These tests are about connections, logins and their settings."""


@pytest.fixture
def plainly_owned(cluster, new_client):
    """A client whose login owns the database and makes logins, but is no superuser, as on a hosted server."""
    client, owner = new_client(like=None), f"owner_{secrets.token_hex(4)}"
    cluster.execute(f"CREATE ROLE {owner} LOGIN CREATEROLE PASSWORD '{PASSWORD}'")
    cluster.execute(f"ALTER DATABASE {client.database.name} OWNER TO {owner}")
    client.url = client.database.url(login={"user": owner, "password": PASSWORD})
    return client


@pytest.fixture
def add_user(monkeypatch):
    """Run `db add-user`, and return its outcome."""

    def add(client, name, role):
        monkeypatch.setattr(sys, "stdin", io.StringIO(PASSWORD))
        return client.run("db", "add-user", name, "--role", role)

    return add


@pytest.fixture
def researcher(plainly_owned, add_user):
    """An open connection of a researcher's."""
    url = add_user(plainly_owned, f"reader_{secrets.token_hex(4)}", "researcher").out.strip()
    with closing(psycopg.connect(url, password=PASSWORD, application_name="DBeaver")) as connection:
        yield connection
