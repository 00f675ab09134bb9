import http.client
import re
from contextlib import closing
from html import unescape
from urllib.parse import urlsplit

import psycopg

from tests.support import HEADER, PASSWORD, wait_for

FORGERIES = [
    {"Sec-Fetch-Site": "cross-site"},
    {"Sec-Fetch-Site": "same-site", "Origin": "http://localhost"},
    {"Origin": "http://localhost.example.org"},
    {"Origin": "null"},
]
OWN_PAGE = {"Sec-Fetch-Site": "same-origin", "Origin": "http://localhost"}
STATE = """
    SELECT (SELECT count(*) FROM core.changes), ARRAY(SELECT u::text FROM desk.uploads u ORDER BY 1),
           ARRAY(SELECT a::text FROM desk.accounts a ORDER BY 1), ARRAY(SELECT s::text FROM desk.sessions s ORDER BY 1)
"""
LOG = f"{HEADER}\nAnna,2020-03-01,,,1,5\nAnna,2020-03-02,,,3,1\n"


def inputs(page):
    found = (dict(re.findall(r'([\w-]+)="([^"]*)"', tag)) for tag in re.findall(r"<input [^>]*>", page.text))
    return {each["name"]: unescape(each.get("value", "")) for each in found if each.get("type") != "checkbox"}


def test_each_route_that_changes_something_serves_only_those_it_is_for(db, site, signed_in):
    dana, stranger = signed_in(db), site(db)
    researcher, other = signed_in(db, "Rita", "researcher"), signed_in(db, "Otto")
    routes, tried = dana.application.url_map, set()

    def post(visitor, address, form, headers):
        files = {"file": (db.write(LOG).open("rb"), "log.csv")} if form is None else form
        return visitor.post(address, data=files, headers=headers)

    def attempt(address, form, refused=(stranger, researcher), by=dana):
        """Nobody else's request changes anything, and then the very same one of the right person does."""
        tried.add(routes.bind("").match(urlsplit(address).path, "POST")[0])
        before = db.rows(STATE)
        for visitor, headers in [*((each, OWN_PAGE) for each in refused), *((by, forged) for forged in FORGERIES)]:
            assert post(visitor, address, form, headers).status_code in (403, 404), (address, headers)
            assert db.rows(STATE) == before, (address, headers)
        answer = post(by, address, form, OWN_PAGE)
        assert answer.status_code == 303 and db.rows(STATE) != before, address
        return answer.location

    def previewed(address):
        wait_for(lambda: "Nothing is imported yet" in dana.get(address).text)
        return address

    all_but_dana = stranger, researcher, other
    discarded = previewed(attempt("/desk/uploads", None))
    attempt(f"{discarded}/reading", {"station": "Hill"}, all_but_dana)
    attempt(f"{previewed(discarded)}/discard", {}, all_but_dana)
    attempt(previewed(attempt("/desk/uploads", None)) + "/import", {}, all_but_dana)

    # The archive is everybody's to mend, each under their own name.
    row = f"/desk/mend/row/{db.one('SELECT finding_id FROM quarantine')}"
    attempt(row, inputs(other.get(row)) | {"spots": "11", "reason": "a slip"}, by=other)
    drawing = "/desk/drawings/1"
    attempt(drawing, inputs(other.get(drawing)) | {"spots": "6", "reason": "counted again"}, by=other)
    month = "/desk/month/2020-03?observer=Anna"
    grid = inputs(other.get(month))
    attempt(month, grid | {[name for name in grid if "groups" in name and "was" not in name][-1]: "4"}, by=other)
    assert [author for (author,) in db.rows("SELECT author FROM changes ORDER BY change_id")] == ["Dana", *["Otto"] * 3]
    whole = "/desk/month/2020-03/settle?observer=Anna"
    attempt(whole, inputs(other.get(whole)) | {"to": "2020-05", "reason": "wrong heading"}, by=other)
    attempt("/desk/month/2020-05/take-back?observer=Anna", {"move": 5}, by=other)

    undo = "/desk/imports/1/undo"
    attempt(undo, inputs(dana.get(undo)), all_but_dana)
    delivery = previewed(attempt("/desk/uploads", None))
    dana.post(f"{delivery}/import")
    undo = f"/desk/deliveries/{db.one('SELECT max(delivery_id) FROM imports')}/undo"
    attempt(undo, inputs(dana.get(undo)), all_but_dana)
    attempt("/sign-out", {}, refused=())
    attempt("/sign-in", {"name": "Dana", "password": PASSWORD}, refused=())
    attempt(db.json("accounts", "invite", "Dana")["path"], {"password": PASSWORD}, refused=())
    tried.add("hapi.anything_else")  # It only refuses, in HAPI's words.
    tried.add("querying.sql")  # It only reads. A long query needs a body.
    assert tried == {rule.endpoint for rule in routes.iter_rules() if rule.methods - {"GET", "HEAD", "OPTIONS"}}


def test_a_server_that_is_killed_during_an_import_leaves_none_of_it(db, signed_in, spawn):
    dana = signed_in(db)
    files = [
        (db.write(LOG.replace("Anna", name), f"{name}.csv").open("rb"), f"{name}.csv") for name in ("Anna", "Bert")
    ]
    preview = dana.post("/desk/uploads", data={"file": files}).location
    wait_for(lambda: "Nothing is imported yet" in dana.get(preview).text)
    server = spawn("serve", "--port", 0, SUNSPOTDB_URL=db.url)
    port = wait_for(lambda: re.search(r"127\.0\.0\.1:(\d+)", server.log.read_text()))[1]
    cookie = {"Cookie": f"sunspotdb_session={dana.get_cookie('sunspotdb_session').value}"}

    # The mark that the upload is done comes last, so the server is caught with both files stored.
    with (
        closing(psycopg.connect(db.url)) as obstacle,
        closing(http.client.HTTPConnection("127.0.0.1", port)) as browser,
    ):
        obstacle.execute("LOCK desk.uploads IN SHARE MODE")
        browser.request("POST", f"{preview}/import", headers=cookie)
        wait_for(lambda: db.rows("SELECT FROM pg_locks WHERE NOT granted AND relation = 'desk.uploads'::regclass"))
        assert db.rows(
            "SELECT FROM pg_locks WHERE relation = 'core.drawing_revisions'::regclass AND mode = 'RowExclusiveLock'"
        )
        server.kill()
        server.wait()
    assert db.drawings() == []
    dana.post(f"{preview}/import")
    wait_for(lambda: db.drawings() == [("Anna", "2020-03-01", 1, 5), ("Bert", "2020-03-01", 1, 5)])
