"""Every route: a page has no word that is not translated, and data is the same in any language."""

import re
from html import unescape
from urllib.parse import urlsplit

from etl.pictures import simulated
from sunspotdb import languages
from sunspotdb.languages import markup
from tests.sunspotdb.site.desk.uploads.test_uploads import send, take
from tests.sunspotdb.site.languages import pseudo

LOG = "pozorovatel,datum,skupiny,skvrny\nŽó,2020-03-01,2,9\nŽó,2020-03-02,3,1\n"
PAGES = [
    *("/", "/charts", "/month/{day:%Y-%m}", "/year/{day:%Y}", "/day/{day}", "/go?date=3/4/2001", "/go?date=x"),
    *("/about", "/no-such-page", "/observers", "/observers/1", "/observers/1/{day:%Y}", "/sheets/1", "/feed.atom"),
    *("/releases", "/releases/1.0", "/releases/1.0/files/", "/hapi"),
    *("/questions", "/questions/{question}", "/dictionary", "/sql?q=SELECT+1+AS+x"),
    *("/desk/", "/desk/uploads", "{upload}", "/desk/imports", "/desk/imports/{import_id}", "/desk/releases/1.0"),
    *("/desk/imports/{import_id}/undo", "/desk/deliveries/{import_id}", "/desk/deliveries/{import_id}/undo"),
    *("/desk/mend", "/desk/mend/row/{finding}", "/desk/drawings?day={day}", "/desk/drawings/{drawing}"),
    *("/desk/month", "/desk/month/2020-03?observer=Žó", "/desk/month/2020-03/settle?observer=Žó"),
    *("/desk/sheets/", "/desk/sheets/1", "/desk/sheets/1/measure", "/desk/sheets/next", "/desk/sheets/measure"),
    *("/keeper", "/keeper/releases", "/keeper/releases/1.0/withdraw", "/keeper/settings"),
    *("/keeper/accounts", "/keeper/accounts/{account}/reset", "/keeper/accounts/{account}/remove"),
    *("/keeper/observers", "/keeper/observers/1", "/keeper/observers/1/erase", "/keeper/observers/1/merge?into=Žó"),
    *("/keeper/backups", "/keeper/deliveries", "/keeper/acts"),
]
STRANGERS_PAGES = ["/sign-in", "{invitation}"]
CHARTS = ["/releases/1.0/chart.json"]
DATA = [
    *("/month/{day:%Y-%m}?format=csv", "/month/{day:%Y-%m}?format=json&table=observers", "/year/{day:%Y}?format=csv"),
    *("/day/{day}?format=json", "/observers?format=csv", "/observers/1?format=json"),
    *("/observers/1?format=json&table=description", "/releases?format=json", "/releases/1.0?format=json"),
    *("/questions/{question}?format=csv", "/sql?q=SELECT+1.5,+current_date&format=csv", "/sheets/1.jpg"),
    *("/hapi/about", "/hapi/capabilities", "/hapi/catalog", "/hapi/info?dataset=daily", "/hapi/nothing"),
    "/hapi/data?dataset=daily&start={day:%Y}-01-01Z&stop={day:%Y}-12-31Z",
]
WITHOUT_WORDS = {"static", "assets.file", "calendar.newest_month", "health.health", "desk.blank_table"}


def test_pages_are_translated_whole_and_data_is_not_at_all(released, site, signed_in, monkeypatch):
    keeper, stranger = signed_in(released, "Kája", "keeper"), site(released)
    places = furnished(released, keeper)
    pseudo.offer(monkeypatch)
    question = keeper.get(f"/questions/{places['question']}").text
    users_texts = [unescape(re.search("<h1.*?>(.*)</h1>", question)[1]), *users_texts_in(released)]
    routes, visited, found = keeper.application.url_map, set(), []

    def get(visitor, pattern, headers):
        address = pattern.format(**places)
        if routes.bind("").test(urlsplit(address).path):
            visited.add(routes.bind("").match(urlsplit(address).path)[0])
        return visitor.get(address, headers=headers, follow_redirects=True)

    # Data is first made in the other language, and pages in English, so that whatever is kept in memory shows.
    files = re.findall(r'href="([^"]*/files/[^"?]+)"', keeper.get("/releases/1.0/files/", headers=pseudo.ASKING).text)
    assert len(files) > 5
    for pattern in DATA + files:
        foreign, english = get(keeper, pattern, pseudo.ASKING), get(keeper, pattern, {})
        assert english.status_code == (400 if pattern == "/hapi/nothing" else 200), pattern
        assert foreign.data == english.data, pattern

    for visitor, patterns in (keeper, PAGES + CHARTS), (stranger, STRANGERS_PAGES):
        for pattern in patterns:
            english, page = get(visitor, pattern, {}), get(visitor, pattern, pseudo.ASKING)
            status = {"/no-such-page": 404, "/go?date=x": 400}.get(pattern, 200)
            assert english.status_code == page.status_code == status, pattern
            html = f'<script type="application/json">{page.text}</script>' if pattern in CHARTS else page.text
            html = unescape(html) if pattern == "/feed.atom" else html
            assert "⟦" in html or "\\u27e6" in html, pattern
            found += [f"{pattern}: {text}" for text in pseudo.untranslated(html, users_texts)]

    assert visited | WITHOUT_WORDS == {rule.endpoint for rule in routes.iter_rules() if "GET" in rule.methods}
    assert not found, "\n".join(found)


def furnished(db, keeper):
    """Give each page something to show, and return what their addresses need."""
    day = db.one("SELECT max(day) - 400 FROM daily")
    db.ok(
        "scans",
        "add",
        db.write(simulated.sheet(day, size=240).jpeg, f"{day}.jpg"),
        "--observer",
        "Simulated observer 01",
    )
    import_id = take(keeper, send(keeper, LOG)).rpartition("/")[2]
    return {
        "day": day,
        "import_id": import_id,
        "upload": send(keeper, LOG.replace("-03-", "-04-")),
        "drawing": db.one("SELECT drawing_id FROM drawings WHERE observer = 'Žó'"),
        "finding": db.one("SELECT finding_id FROM quarantine"),
        "invitation": db.json("accounts", "invite", "Ří", "--role", "digitiser")["path"],
        "account": db.one("SELECT account_id FROM desk.accounts WHERE name = 'Ří'"),
        "question": keeper.get("/questions").text.partition('href="/questions/')[2].partition('"')[0],
    }


def users_texts_in(db):
    """The longest first, so that a name goes whole."""
    texts = db.rows("""
        SELECT observer FROM drawings UNION SELECT station FROM drawings UNION SELECT instrument FROM drawings
        UNION SELECT source FROM imports UNION SELECT author FROM changes
    """)
    titles = LOG.partition("\n")[0].split(",")
    names = map(languages.own_name, languages.codes())
    return sorted([*titles, *names, *(text for (text,) in texts if text)], key=len, reverse=True)


def test_the_pseudo_language_shows_a_word_that_is_fed_into_a_message():
    with languages.speaking(pseudo.Pseudo()):
        sound, fed = (
            markup.translate("{n:A group|Groups} in <em>{half}</em>", n=2, half=half) for half in (1, "north")
        )
    assert pseudo.untranslated(sound) == []
    assert pseudo.untranslated(fed) == ["north: north"]
