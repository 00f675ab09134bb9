import http.client
import re
from contextlib import closing
from html import unescape
from urllib.parse import urlsplit

import psycopg

from etl.pictures import simulated
from tests.support import HEADER, PASSWORD, log_of, wait_for

FORGERIES = [
    {"Sec-Fetch-Site": "cross-site"},
    {"Sec-Fetch-Site": "same-site", "Origin": "http://localhost"},
    {"Origin": "http://localhost.example.org"},
    {"Origin": "null"},
]
OWN_PAGE = {"Sec-Fetch-Site": "same-origin", "Origin": "http://localhost"}
STATE = """
    SELECT (SELECT count(*) FROM core.changes), ARRAY(SELECT u::text FROM desk.uploads u ORDER BY 1),
           ARRAY(SELECT a::text FROM desk.accounts a ORDER BY 1), ARRAY(SELECT s::text FROM desk.sessions s ORDER BY 1),
           ARRAY(SELECT n::text FROM desk.network n ORDER BY 1), (SELECT count(*) FROM desk.acts),
           (SELECT count(*) FROM core.runs), (SELECT count(*) FROM core.withdrawals)
"""
OPEN_TO_ALL = {
    *("static", "assets.file", "health.health", "about.page", "charts.page", "feed.atom"),
    *("querying.sql", "querying.all_questions", "querying.question", "querying.data_dictionary"),
    *("front.page", "releases.listing", "releases.page", "releases.chart", "releases.files", "releases.file"),
    *("calendar.go", "calendar.day", "calendar.month", "calendar.newest_month", "calendar.year"),
    *("sheets.page", "sheets.picture"),  # As far as the keeper has opened them: see test_typing_sheets.py.
    *("observers.listing", "observers.page", "observers.year"),
    *(f"hapi.{name}" for name in ("landing", "about", "capabilities", "catalog", "info", "data", "anything_else")),
    *("signing_in.sign_in", "signing_in.sign_out", "signing_in.invitation"),
}
LOG = f"{HEADER}\nAnna,2020-03-01,,,1,5\nAnna,2020-03-02,,,3,1\n"


def inputs(page):
    found = (dict(re.findall(r'([\w-]+)="([^"]*)"', tag)) for tag in re.findall(r"<input [^>]*>", page.text))
    return {each["name"]: unescape(each.get("value", "")) for each in found if each.get("type") != "checkbox"}


def changing(routes, *, of_keepers):
    rules = [rule for rule in routes.iter_rules() if rule.rule.startswith("/keeper") == of_keepers]
    return {rule.endpoint for rule in rules if rule.methods - {"GET", "HEAD", "OPTIONS"}}


def test_each_page_is_known_to_be_open_or_turns_away_those_it_is_not_for(db, site, signed_in):
    stranger, researcher, digitiser = site(db), signed_in(db, "Rita", "researcher"), signed_in(db)
    rules = [rule for rule in stranger.application.url_map.iter_rules() if rule.endpoint not in OPEN_TO_ALL]
    assert {rule.rule.split("/")[1] for rule in rules} == {"desk", "keeper"}
    for rule in (rule for rule in rules if "GET" in rule.methods):
        with_first_choices = re.sub(r"<any\('?([\w-]+).*?>", r"\1", rule.rule)
        address = re.sub("<.*?>", "1", with_first_choices)
        assert stranger.get(address).location.startswith("/sign-in?next="), address
        for visitor in (researcher, digitiser) if address.startswith("/keeper") else (researcher,):
            assert visitor.get(address).status_code == 403, address


def test_each_act_of_a_keeper_is_a_keepers_alone_and_is_recorded(db, site, signed_in, tmp_path, monkeypatch):
    db.load(*log_of("Anna"), *log_of("Bert", "11:00"))
    others = site(db), signed_in(db, "Rita", "researcher"), signed_in(db)
    kay, tried = signed_in(db, "Kay", "keeper"), set()
    routes = kay.application.url_map
    monkeypatch.chdir(tmp_path)  # Where the backup goes.

    def attempt(address, *, previewed=False, recorded=True, **form):
        """Nobody else's request changes anything, and then the very same one of the keeper does."""
        tried.add(routes.bind("").match(urlsplit(address).path, "POST")[0])
        if previewed:
            preview = kay.get(address)
            assert preview.status_code == 200, address
            form = inputs(preview) | {"reason": "a reason"} | form
        before, last_act = db.rows(STATE), db.one("SELECT count(*) FROM desk.acts")
        for visitor, headers in [*((each, OWN_PAGE) for each in others), *((kay, forged) for forged in FORGERIES)]:
            assert visitor.post(address, data=form, headers=headers).status_code == 403, (address, headers)
        assert db.rows(STATE) == before, address
        assert kay.post(address, data=form, headers=OWN_PAGE).status_code in (200, 303), address
        if recorded:
            wait_for(lambda: db.one("SELECT count(*) FROM desk.acts") > last_act)

    def when_done(address):
        return wait_for(lambda: "<progress" not in (page := kay.get(address)).text and page)

    attempt("/keeper/set-up", name="Hill", every="day", at="6:00", recipe="joint")
    attempt("/keeper/settings/network", about="We count spots.")
    attempt("/keeper/settings/schedule", every="cron", cron="0 7 * * *")
    attempt("/keeper/settings/recipe", min_drawings="2")
    attempt("/keeper/settings/citation", licence="CC0-1.0")

    attempt("/keeper/releases/look", recorded=False)
    attempt("/keeper/releases/release", state=inputs(when_done("/keeper/releases"))["state"])
    when_done("/keeper/releases")
    attempt("/keeper/releases/1.0/withdraw", previewed=True)
    when_done("/keeper/releases")

    attempt("/keeper/accounts", name="Otto", role="researcher")
    otto = "/keeper/accounts/" + str(db.one("SELECT account_id FROM desk.accounts WHERE name = 'Otto'"))
    attempt(f"{otto}/role", role="digitiser")
    attempt(f"{otto}/reset", previewed=True)
    attempt(f"{otto}/remove", previewed=True)

    entry = db.one("SELECT observer_id FROM core.observers_at(core.latest()) WHERE spelling = 'Anna'")
    anna = f"/keeper/observers/{entry}"
    attempt("/keeper/observers", name="Cleo")
    attempt(f"{anna}/description", entry=entry, station="Hill")
    attempt(f"{anna}/contact", entry=entry, contact="anna@example.org")
    attempt(f"{anna}/erase", previewed=True)
    attempt(f"{anna}/account", account="Dana")
    for change in ("recalibrate?from=2018-01-03", "leave-out?from=2018-01-05"):
        attempt(f"{anna}/{change}", previewed=True)
    attempt(f"{anna}/take-back?change={db.one('SELECT max(change_id) FROM changes')}", previewed=True)
    for change in ("rename?name=Anne", "merge?into=Bert"):
        attempt(f"{anna}/{change}", previewed=True)
    attempt(f"{anna}/part?spelling=Anne", previewed=True)

    new = {"new": "another password", "again": "another password"}
    for wrong in (
        {"old": "a guess"},
        {"old": PASSWORD, "again": "a slip"},
        {"old": PASSWORD, "new": "x", "again": "x"},
    ):
        assert kay.post("/keeper/password", data=new | wrong).status_code == 400
    attempt("/keeper/password", old=PASSWORD, **new)
    for password, status in [(PASSWORD, 403), (new["new"], 303)]:
        assert site(db).post("/sign-in", data={"name": "Kay", "password": password}).status_code == status

    attempt("/keeper/backups")
    when_done("/keeper/backups")
    assert tried == changing(routes, of_keepers=True)
    assert db.rows("SELECT DISTINCT author FROM desk.acts") == [("Kay",)]
    for rule in routes.iter_rules():
        if rule.rule.startswith(("/keeper", "/desk")) and "GET" in rule.methods and not rule.arguments:
            page = kay.get(rule.rule, follow_redirects=True)
            leads_to = "/desk/sheets/" if rule.rule == "/desk/sheets/next" else rule.rule  # No sheet waits.
            assert (page.status_code, page.request.path) == (200, leads_to), rule


def test_each_route_that_changes_something_serves_only_those_it_is_for(db, site, signed_in):
    dana, stranger = signed_in(db), site(db)
    researcher, other = signed_in(db, "Rita", "researcher"), signed_in(db, "Otto")
    routes, tried = dana.application.url_map, set()

    def post(visitor, address, form, headers):
        files = {"file": (db.write(LOG).open("rb"), "log.csv")} if form is None else form
        return visitor.post(address, data=files, headers=headers)

    def attempt(address, form, refused=(stranger, researcher), by=dana, changes=True):
        """Nobody else's request changes anything, and then the very same one of the right person does."""
        tried.add(routes.bind("").match(urlsplit(address).path, "POST")[0])
        before = db.rows(STATE)
        for visitor, headers in [*((each, OWN_PAGE) for each in refused), *((by, forged) for forged in FORGERIES)]:
            assert post(visitor, address, form, headers).status_code in (403, 404), (address, headers)
            assert db.rows(STATE) == before, (address, headers)
        answer = post(by, address, form, OWN_PAGE)
        assert answer.status_code == 303 and (db.rows(STATE) != before) == changes, address
        return answer.location

    def previewed(address):
        wait_for(lambda: "Nothing is imported yet" in dana.get(address).text)
        return address

    all_but_dana = stranger, researcher, other
    discarded = previewed(attempt("/desk/uploads", None))
    attempt(f"{discarded}/reading", {"station": "Hill"}, all_but_dana)
    attempt(f"{previewed(discarded)}/cancel", {}, all_but_dana, changes=False)  # There is no work left to stop.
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
    delivery_id = wait_for(lambda: db.one("SELECT max(delivery_id) FROM imports WHERE undone_at IS NULL"))
    previewed(attempt("/desk/uploads", {"replaces": delivery_id}, all_but_dana))
    undo = f"/desk/deliveries/{delivery_id}/undo"
    attempt(undo, inputs(dana.get(undo)), all_but_dana)
    db.ok("scans", "add", db.write(simulated.sheet(0, size=240)[0], "sheet.jpg"), "--observer", "Anna")
    attempt("/desk/sheets/1", {"day": "2020-07-01", "groups": "1", "spots": "2"}, by=other)
    measure, mark = "/desk/sheets/1/measure", {"key": 1, "x": 120, "y": 140, "spots": 2, "group_class": ""}
    marked = mark | {"centre_x": 120, "centre_y": 144, "radius": 100, "top": "solar", "mirrored": "no", "token": 0}
    attempt(measure, marked, by=other)
    tried.add("sheet_measuring.preview")  # It only reads. Many marks need a body.
    previews = [visitor.post(f"{measure}/preview", data=marked) for visitor in (stranger, researcher, other)]
    assert [preview.status_code for preview in previews] == [403, 403, 200]
    attempt("/sign-out", {}, refused=())
    attempt("/sign-in", {"name": "Dana", "password": PASSWORD}, refused=())
    attempt(db.json("accounts", "invite", "Dana")["path"], {"password": PASSWORD}, refused=())
    tried.add("hapi.anything_else")  # It only refuses, in HAPI's words.
    tried.add("querying.sql")  # It only reads. A long query needs a body.
    assert tried == changing(routes, of_keepers=False)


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
