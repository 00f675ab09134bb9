import os
import re
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection

import psutil
import pytest
from flask import request, url_for

from store.embedded import client
from sunspotdb.site import Options, create_app
from sunspotdb.site.serving.addresses import PublicUrl
from sunspotdb.site.serving.guards import LARGEST_BODY
from tests.support import wait_for

PUBLIC = PublicUrl.parse("https://Example.org/sunspots/")
FORWARDED = {
    "X-Forwarded-Proto": "https",
    "X-Forwarded-Host": "sun.example",
    "X-Forwarded-Prefix": "/net",
    "X-Forwarded-For": "192.0.2.7",
}


@pytest.fixture
def where():
    """Ask a page for its own address, and the visitor's. It needs no database."""

    def ask(path="/here", headers=None, **options):
        app = create_app(None, Options(**options))
        app.add_url_rule("/here", "here", lambda: [url_for("here", _external=True), request.remote_addr])
        answer = app.test_client().get(path, headers=headers)
        return answer.json or answer.status_code

    return ask


def test_a_real_server_starts_without_its_database_recovers_and_stops_cleanly(db, cluster, spawn):
    def ask(path, method="GET", **headers):
        with closing(HTTPConnection("127.0.0.1", port)) as connection:
            connection.request(method, path, headers=headers)
            answer = connection.getresponse()
            return answer.status, answer.read().decode()

    cluster.execute(f"ALTER DATABASE {db.database.name} ALLOW_CONNECTIONS false")
    server = spawn("serve", "--port", 0, "--behind-proxy", SUNSPOTDB_URL=db.url, SUNSPOTDB_SITE_URL=str(PUBLIC))
    wait_for(lambda: "Serving" in server.log.read_text())
    port = int(re.search(r"Serving on http://127.0.0.1:(\d+)/sunspots/ as https://", server.log.read_text())[1])
    listening = [each.laddr for each in psutil.Process(server.pid).net_connections() if each.status == "LISTEN"]
    assert listening == [("127.0.0.1", port)]
    assert "503 until the database is back" in server.log.read_text()
    assert ask("/sunspots/health")[0] == 503

    cluster.execute(f"ALTER DATABASE {db.database.name} ALLOW_CONNECTIONS true")
    with ThreadPoolExecutor(20) as clients:
        assert {status for status, _ in clients.map(ask, ["/sunspots/health"] * 40)} == {200}
    status, page = ask("/sunspots/nowhere")
    assert status == 404
    assert '"/sunspots/static/site.css?v=' in page
    assert ask("/sunspots/health", **{"X-Forwarded-Host": "other.example"})[0] == 400
    assert ask("/sunspots/health", "POST", **{"Content-Length": str(LARGEST_BODY + 1)})[0] == 413

    server.terminate()
    assert server.wait() == 0, server.log.read_text()
    assert "Traceback" not in server.log.read_text()


def test_a_taken_port_is_told_plainly(cli):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        outcome = cli("serve", "--port", port)
    assert outcome.code == 1
    assert f"Port {port} is taken" in outcome.err


@pytest.mark.parametrize(
    "url",
    [
        "example.org",
        "ftp://example.org",
        "https://a:b@example.org",
        "https://example.org/?x",
        "https://example.org/../x",
        "http://[1]",
    ],
)
def test_a_wrong_public_address_is_a_wrong_call(cli, url):
    outcome = cli("serve", "--url", url)
    assert outcome.code == 2
    assert "https://example.org/sunspots" in outcome.err


@pytest.mark.parametrize("host", ["localhost", "127.0.0.1:8000", "[::1]:8000"])
def test_loopback_names_are_answered(where, host):
    assert where(headers={"Host": host})[0] == f"http://{host}/here"


def test_other_names_are_refused_unless_it_listens_for_them(where):
    headers = {"Host": "sun.example"}
    assert where(headers=headers) == 400
    assert where(headers=headers, any_host=True)[0] == "http://sun.example/here"
    assert where(headers=headers, any_host=True, url=PUBLIC) == 400


@pytest.mark.parametrize("path", ["/sunspots/here", "/here"])
@pytest.mark.parametrize("host", ["example.org", "127.0.0.1:8000"])
def test_the_public_address_holds_whatever_the_proxy_passes_on(where, path, host):
    assert where(path, {"Host": host}, url=PUBLIC)[0] == "https://example.org/sunspots/here"


def test_forwarded_headers_count_only_behind_a_proxy(where):
    assert where(headers=FORWARDED) == ["http://localhost/here", "127.0.0.1"]
    for path in ("/here", "/net/here"):
        assert where(path, FORWARDED, behind_proxy=True) == ["https://sun.example/net/here", "192.0.2.7"]


@pytest.mark.parametrize("variables", [{}, {"PGSERVICE": "absent"}])
def test_many_threads_reach_the_embedded_server_at_once(db, monkeypatch, variables):
    def ask(number):
        with client.connect(address) as connection:
            return connection.execute("SELECT %s", [number]).fetchone()[0]

    address = db.url
    with monkeypatch.context() as patch, ThreadPoolExecutor(10) as threads:
        for name, value in variables.items():
            patch.setenv(name, value)
        assert list(threads.map(ask, range(20))) == list(range(20))
        assert os.environ.get("PGSERVICE") == variables.get("PGSERVICE")
