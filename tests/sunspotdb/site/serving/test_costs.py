"""What a request may cost: in memory, on the wire, and in the time of the server."""

import gzip
import io
import re
import socket
import tracemalloc
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from waitress import buffers

from sunspotdb.site.context import SESSION_COOKIE
from sunspotdb.site.serving import clients, guards

FORM, FILES = "application/x-www-form-urlencoded", "multipart/form-data; boundary=b"
FIELDS = b"a&" * 1_500_000
GZIP = {"Accept-Encoding": "gzip"}
CHUNKED = {"CONTENT_LENGTH": "", "HTTP_TRANSFER_ENCODING": "chunked", "wsgi.input_terminated": True}


def upload(content):
    return b'--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n%s\r\n--b--\r\n' % content


def test_no_route_spends_memory_on_a_strangers_large_body(db, site):
    stranger = site(db)
    too_many_fields = FIELDS[: guards.SMALL_BODY]
    bodies = [(FORM, FIELDS, {}), (FORM, FIELDS, CHUNKED), (FORM, too_many_fields, {})]
    bodies += [(FILES, upload(FIELDS), {}), (FILES, upload(FIELDS), CHUNKED)]
    routes, peaks = stranger.application.url_map, []
    stranger.get("/nowhere")  # Its template is compiled once.
    tracemalloc.start()
    try:
        for rule in routes.iter_rules():
            path = re.sub(r"<.*?>", "1", re.sub(r"<any\((\w+).*?>", r"\1", rule.rule))
            for method in rule.methods - {"HEAD", "OPTIONS"} | {"POST"}:
                for kind, body, how in bodies:
                    tracemalloc.reset_peak()
                    before = tracemalloc.get_traced_memory()[0]
                    sent = {"input_stream": io.BytesIO(body), "content_type": kind, "environ_overrides": how}
                    answer = stranger.open(path, method=method, **sent)
                    peaks.append(tracemalloc.get_traced_memory()[1] - before)
                    is_upload = rule.endpoint == "uploads.send" and kind == FILES
                    assert answer.status_code in ((302, 403) if is_upload else (413,)), (method, path, kind)
                    assert len(answer.data) < 5_000
    finally:
        tracemalloc.stop()
    assert len(peaks) > 300 and max(peaks) < 1_000_000
    assert stranger.get("/sign-in?" + too_many_fields.decode()).status_code == 413


def test_the_server_stores_a_large_body_only_for_a_digitiser(db, served, signed_in, monkeypatch):
    def post(body, visitor=None, **headers):
        cookie = f"{SESSION_COOKIE}={visitor.get_cookie(SESSION_COOKIE).value if visitor else 'made-up'}"
        with closing(HTTPConnection(address)) as browser:
            browser.request("POST", "/desk/uploads", body, {"Content-Type": FILES, "Cookie": cookie} | headers)
            answer = browser.getresponse()
            return answer.status, answer.read().decode()

    spooled, to_disk = [], buffers.TempfileBasedBuffer.newfile
    monkeypatch.setattr(buffers.TempfileBasedBuffer, "newfile", lambda self: spooled.append(1) or to_disk(self))
    address, dana, rita = urlsplit(served(db)).netloc, signed_in(db), signed_in(db, "Rita", "researcher")
    large = upload(FIELDS * 4)
    assert post(None, **{"Content-Length": "100000000"})[0] == 403  # Before a byte of it is sent.
    for body, visitor in [(large, None), (iter([large]), None), (large, rita)]:
        assert post(body, visitor)[0] == 403
    status, page = post(None, dana, **{"Content-Length": str(guards.LARGEST_BODY + 1)})
    assert status == 413 and "past the limit" in page
    assert not spooled

    scan = b"%PDF-1" + b"0" * 600_000
    assert [post(body, dana)[0] for body in (upload(scan), iter([upload(scan)]))] == [303, 303]
    assert spooled and db.rows("SELECT content FROM desk.upload_files") == [(scan,), (scan,)]


def test_a_client_that_trickles_is_dropped(db, served, monkeypatch):
    monkeypatch.setattr(clients, "_PATIENCE", 0.1)
    address = urlsplit(served(db))
    with socket.create_connection((address.hostname, address.port), timeout=0.02) as slow:
        slow.sendall(b"GET / HTTP/1.1\r\nX-Slow: ")
        with pytest.raises(ConnectionError):
            for _ in range(1000):
                slow.sendall(b"a")
                try:
                    assert slow.recv(1) == b""
                except TimeoutError:
                    continue


def test_text_is_packed_for_those_who_ask_and_a_second_visit_is_light(released, site, signed_in, served, page):
    visitor = site(released)
    for path in ("/", "/?format=csv", "/releases/1.0/chart.json", "/hapi/data?dataset=daily&start=1900Z&stop=2100Z"):
        plain, packed = visitor.get(path), visitor.get(path, headers=GZIP)
        assert gzip.decompress(packed.data) == plain.data and not plain.content_encoding, path
        assert "Accept-Encoding" in plain.vary and "Accept-Encoding" in packed.vary
    tag = visitor.get("/", headers=GZIP).headers["ETag"]
    again = visitor.get("/", headers=GZIP | {"If-None-Match": tag})
    assert (again.status_code, again.headers["ETag"]) == (304, tag) and tag.startswith("W/")
    assert not visitor.get("/", headers={"Accept-Encoding": "gzip;q=0"}).content_encoding

    dana = signed_in(released)
    assert dana.get("/desk/", headers=GZIP).content_encoding == "gzip"
    assert not dana.get("/desk/", headers=GZIP | {"Sec-Fetch-Site": "cross-site"}).content_encoding

    style = re.search(r'href="(/static/site.css\?v=\w+)"', visitor.get("/").text)[1]
    assert visitor.get(style).cache_control.immutable
    assert visitor.get(style + "0").cache_control.no_cache and visitor.get("/static/site.css").cache_control.no_cache
    for path in ("/", "/releases", "/observers", "/observers/1", "/questions", "/desk/", "/desk/imports/1", "/nowhere"):
        html = dana.get(path).text
        assert ("plotly.min.js" in html) == ('class="chart"' in html), path

    def transferred():
        page.goto("about:blank")
        page.goto(address)
        page.wait_for_selector(".chart svg")
        return page.evaluate("performance.getEntries().reduce((sum, each) => sum + (each.transferSize ?? 0), 0)")

    address = served(released)
    first, second = transferred(), transferred()
    assert 500_000 < first < 2_000_000 and second < 200_000


def test_the_front_page_fetches_single_days_only_when_it_shows_them(released, site):
    whole, overview = (site(released).get(f"/releases/1.0/chart.json{asked}").json for asked in ("", "?overview=1"))
    days = next(trace["x"] for trace in whole[-1]["traces"] if trace["style"] == "line")
    assert overview == [*whole[:-1], {"days": 1, "ends": [days[0], days[-1]]}]
