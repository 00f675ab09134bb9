"""The manual's nginx block and its `serve` command, with the real nginx."""

import io
import re
import shlex
import socket
import ssl
import subprocess
import sys
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from datetime import date, timedelta
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import pytest
from werkzeug.datastructures import FileStorage
from werkzeug.test import encode_multipart

from etl.limits import FILE_BYTES, MEGABYTE
from tests import fronts
from tests.support import HEADER, PASSWORD, wait_for

HOST = "example.org"
AROUND_THE_BLOCK = """
daemon off; master_process off; pid nginx.pid; error_log stderr notice;
events {}
http {
    access_log off;
    client_body_temp_path bodies; proxy_temp_path answers;
    fastcgi_temp_path unused; scgi_temp_path unused; uwsgi_temp_path unused;
    client_body_in_file_only on;  # Every body that nginx stores stays there, to be counted.
    include sunspotdb.conf;
}
"""
# The real command, but that each answer says whom the site takes the visitor for.
TELLING_THE_ADDRESS = """
import flask
from sunspotdb.cli import main

@flask.request_finished.connect
def tell(_app, response):
    response.headers["X-Visitor"] = flask.request.remote_addr

main()
"""


@dataclass
class Visitor:
    """Reaches example.org on loopback, checks its certificate, and keeps the last cookies."""

    port: int
    folder: Path
    address: str = "127.0.0.1"
    cookie: str = ""

    def connect(self):
        connection = HTTPConnection(HOST)
        plain = socket.create_connection(("127.0.0.1", self.port), 60, source_address=(self.address, 0))
        tls = ssl.create_default_context(cafile=self.folder / "fullchain.pem")
        connection.sock = tls.wrap_socket(plain, server_hostname=HOST)
        return connection

    def ask(self, path, body=None, headers=None):
        own = {"Cookie": self.cookie, "Origin": f"https://{HOST}"}
        with closing(self.connect()) as connection:
            connection.request("GET" if body is None else "POST", path, body, own | (headers or {}))
            answer = connection.getresponse()
            answer.text, answer.location = answer.read().decode(errors="replace"), answer.getheader("Location")
        if cookies := answer.headers.get_all("Set-Cookie"):
            self.cookie = "; ".join(cookie.split(";")[0] for cookie in cookies)
        return answer

    def post(self, path, **form):
        return self.ask(path, urlencode(form), {"Content-Type": "application/x-www-form-urlencoded"})

    def upload(self, path, content, *, chunked=False):
        boundary, body = encode_multipart({"file": FileStorage(io.BytesIO(content), "log.csv")})
        return self.ask(
            path, [body] if chunked else body, {"Content-Type": f"multipart/form-data; boundary={boundary}"}
        )

    def announce(self, path, size):
        """The status for a body of that size, of which nothing is sent."""
        return self.ask(path, b"", {"Content-Length": str(size)}).status

    def stored_by_nginx(self):
        return sum(path.stat().st_size for path in (self.folder / "bodies").iterdir())


@pytest.fixture
def published(released, spawn, tmp_path):
    """Publish the archive at a sub-path, or with "" on a whole host, and return a stranger."""
    nginx, port, site_port = fronts.program("nginx"), fronts.free_port(), fronts.free_port()
    certify = f"req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={HOST} -addext subjectAltName=DNS:{HOST}"
    files = ["-out", tmp_path / "fullchain.pem", "-keyout", tmp_path / "privkey.pem"]
    subprocess.run([fronts.program("openssl"), *certify.split(), *files], check=True, capture_output=True)

    def publish(root):
        command = re.search(r"`sunspotdb (start --url [^`]+)`", fronts.MANUAL)[1].replace("/sunspots", root)
        python = [sys.executable, "-c", TELLING_THE_ADDRESS]
        site = spawn(*shlex.split(command), "--port", site_port, command=python, SUNSPOTDB_URL=released.url)
        own = {"443": f"127.0.0.1:{port}", "8000": site_port, "/etc/ssl/example.org": tmp_path, "/sunspots": root}
        released.write(fronts.printed("nginx", "server {", own), "sunspotdb.conf")
        call = [nginx, "-p", tmp_path, "-c", released.write(AROUND_THE_BLOCK, "nginx.conf")]
        stack.enter_context(fronts.running(call, tmp_path / "nginx.log", ready="getrlimit"))
        wait_for(lambda: "Serving" in site.log.read_text() or site.poll() is not None)
        assert site.poll() is None, site.log.read_text()
        return Visitor(port, tmp_path)

    with ExitStack() as stack:
        yield publish


def test_the_site_works_under_a_sub_path(published, released):
    stranger = published("/sunspots")
    _pages_and_links_stay_under_the_sub_path(stranger)
    _the_site_knows_the_visitors_own_address(stranger)
    _a_stranger_stores_nothing_large(stranger, "/sunspots")
    digitiser = _signed_in(stranger, released, "/sunspots")
    _a_large_upload_is_imported(digitiser, released)
    _long_queries_and_addresses_pass(digitiser, stranger)
    _one_address_cannot_take_every_connection(stranger)


def test_the_site_works_on_a_whole_host(published, released):
    stranger = published("")
    assert stranger.ask("/").status == 200
    _a_stranger_stores_nothing_large(stranger, "")
    assert _signed_in(stranger, released, "").ask("/desk/uploads").status == 200


def _pages_and_links_stay_under_the_sub_path(stranger):
    bare = stranger.ask("/sunspots?a=1")
    assert (bare.status, bare.location) == (301, f"https://{HOST}:{stranger.port}/sunspots/?a=1")
    page = stranger.ask("/sunspots/releases").text
    links = set(re.findall(r'(?:href|src|action)="(/[^"#]*)', page))
    assert len(links) > 5 and all(link.startswith("/sunspots/") for link in links)
    assert {stranger.ask(link).status for link in links if "/static/" in link} == {200}
    assert f'server = "https://{HOST}/sunspots/hapi"' in stranger.ask("/sunspots/hapi").text
    assert "HAPI 1201" in stranger.ask("/sunspots/hapi/data?dataset=daily&start=1000&stop=1001").reason
    assert stranger.ask("/sunspots/health", headers={"Host": "other.example"}).status == 400


def _the_site_knows_the_visitors_own_address(stranger):
    lies = {f"X-Forwarded-{name}": lie for name, lie in {"For": "192.0.2.7", "Proto": "http", "Prefix": "/x"}.items()}
    answer = replace(stranger, address="127.0.0.2").ask("/sunspots/hapi", headers=lies)
    assert answer.getheader("X-Visitor") == "127.0.0.2" and f"https://{HOST}/sunspots/hapi" in answer.text


def _a_stranger_stores_nothing_large(stranger, root):
    uploads = f"{root}/desk/uploads"
    desk = urlsplit(stranger.ask(uploads).location).path
    assert urlsplit(stranger.ask(desk).location).path == f"{root}/sign-in"
    for cookie, chunked in [("", False), ("sunspotdb_session=made-up", True)]:
        answer = replace(stranger, cookie=cookie).upload(uploads, b"x" * 3 * MEGABYTE, chunked=chunked)
        assert answer.status == 403 and "Nothing was stored" in answer.text
    assert {stranger.announce(path, 2 * MEGABYTE) for path in (f"{root}/sign-in", f"{uploads}/1/import")} == {413}
    assert stranger.stored_by_nginx() == 0


def _signed_in(stranger, db, root):
    digitiser = replace(stranger)
    invitation = db.json("accounts", "invite", "Dana", "--role", "digitiser")["path"]
    assert digitiser.post(root + invitation, password=PASSWORD).status == 303
    digitiser.cookie = ""
    answer = digitiser.post(f"{root}/sign-in", name="Dana", password=PASSWORD)
    [session] = [cookie for cookie in answer.headers.get_all("Set-Cookie") if cookie.startswith("sunspotdb_session=")]
    assert {"Secure", f"Path={root or '/'}"} <= set(session.split("; "))
    assert answer.location.startswith(f"{root}/desk") and digitiser.ask(answer.location).status == 200
    return digitiser


def _a_large_upload_is_imported(digitiser, db):
    uploads = "/sunspots/desk/uploads"
    assert digitiser.ask(uploads).status == 200
    assert digitiser.announce(uploads, FILE_BYTES + 10 * MEGABYTE) == 413
    rows = [f"Huber,{date(2018, 1, 1) + timedelta(days)},10:00,3,1,4,{'x' * 9_000}" for days in range(130)]
    answer = digitiser.upload(uploads, "\n".join([f"{HEADER},notes", *rows]).encode())
    assert answer.status == 303 and digitiser.stored_by_nginx() > MEGABYTE
    wait_for(lambda: f"{answer.location}/import" in digitiser.ask(answer.location).text)
    assert digitiser.post(f"{answer.location}/import").status == 303
    wait_for(lambda: db.one("SELECT count(*) FROM drawings WHERE observer = 'Huber'") == len(rows))


def _long_queries_and_addresses_pass(digitiser, stranger):
    answer = digitiser.post("/sunspots/sql", q=f"SELECT length('{'ř' * 15_000}') * 3 AS n")
    assert answer.status == 200 and re.search(r">45,?000<", answer.text)
    assert stranger.ask(f"/sunspots/desk/mend?a={'%20' * 2_500}").status == 302


def _one_address_cannot_take_every_connection(stranger):
    allowed = int(re.search(r"limit_conn \w+ (\d+)", fronts.MANUAL)[1])
    with ExitStack() as stack:
        for _ in range(allowed):
            unfinished = stack.enter_context(closing(stranger.connect()))
            unfinished.request("POST", "/sunspots/sign-in", headers={"Content-Length": "10"})
        wait_for(lambda: stranger.ask("/sunspots/hapi/about").status == 429)
        assert replace(stranger, address="127.0.0.2").ask("/sunspots/hapi/about").status == 200
