import csv
import io
import re
from html import unescape

import pytest

from tests.support import contents, small_network

HOSTILE = "<b>x</b>/../=1"


def kind_of(address):
    """The address without its numbers and file names. With a language, only the page and the format tell kinds apart."""
    kind = re.sub(r"\d+|(?<=/files/).+", "#", address)
    if "lang=" not in kind:
        return kind
    return " ".join([kind.partition("?")[0], *sorted(re.findall(r"(?:lang|format)=\w+", kind))])


def crawl(visitor, *starts):
    """Follow one link of each kind, and return the text of each page."""
    pages, kinds, waiting = {}, set(), list(starts)
    while waiting:
        address = waiting.pop()
        kind = kind_of(address)
        if kind in kinds or address.startswith(("/questions", "/dictionary", "/hapi", "/desk", "/assets")):
            continue
        kinds.add(kind)
        with visitor.get(address, follow_redirects=True) as answer:
            assert answer.status_code == 200, address
            if answer.mimetype == "text/html":
                pages[address] = answer.text
                links = map(unescape, re.findall(r'(?:href|data-source)="([/?][^"]*)"', answer.text))
                waiting += [address.partition("?")[0] + link if link[0] == "?" else link for link in links][::-1]
    return pages


def release(db, method):
    db.ok("compose", "--method", method)
    db.ok("release", "--run", 1)


def a_day(db):
    return db.one("SELECT day FROM daily WHERE observers > 1 AND groups > 0 ORDER BY day LIMIT 1")


@pytest.mark.parametrize("method", ["iterative", "continuous"])
def test_every_link_leads_somewhere_and_names_stay_text(db, site, method):
    drawings = small_network().table().replace({"Simulated observer 01": HOSTILE})
    db.ok("import", db.write(drawings.to_csv(index=False), "from-dana/<i>log.csv").parent)
    release(db, method)
    pages = crawl(site(db), "/", f"/day/{a_day(db)}")
    assert {address.split("/")[1].partition("?")[0] for address in pages} >= {"day", "month", "year", "observers"}
    everything = "".join(pages.values())
    assert "&lt;b&gt;x" in everything and "&lt;i&gt;log.csv" in everything
    for secret in ("<b>x", "<i>log", "tester", "from-dana", str(db.folder)):
        assert secret not in everything


def test_an_archive_has_pages_before_it_has_drawings_or_a_release(db, site):
    assert "no drawings yet" in crawl(site(db), "/", "/day/2001-03-28", "/month/2001-03")["/"]
    db.load("Anna,2001-03-28,10:00,3,4,20")
    pages = crawl(site(db), "/", "/day/2001-03-28")
    assert "No version of the series is published" in pages["/"]
    assert "log.csv, line 2" in pages["/day/2001-03-28"]
    assert site(db).get("/releases/latest/files/daily.csv").status_code == 404


def test_groups_alone_in_1610(db, site):
    db.load(*(f"{name},1610-12-{day},,,{day % 3 + 1}," for name in ("Anna", "Bert") for day in range(18, 29)))
    release(db, "joint")
    pages = crawl(site(db), "/", "/day/1610-12-18")
    assert "<h1>Group number" in pages["/"]
    assert "18 December 1610" in pages["/day/1610-12-18"] and "Sunspot number</dt>" not in pages["/day/1610-12-18"]


def test_a_withdrawn_version_says_so_first_and_stays(released, site):
    day, visitor = a_day(released), site(released)
    before = visitor.get("/releases/1.0")
    assert visitor.get("/releases/1.0", headers={"If-None-Match": before.headers["ETag"]}).status_code == 304
    released.ok("withdraw-release", "1.0", "--reason", "<u>wrong")
    assert visitor.get("/releases/1.0", headers={"If-None-Match": before.headers["ETag"]}).status_code == 200
    pages = crawl(visitor, "/", "/releases/1.0", f"/day/{day}?version=1.0")
    assert "Every version so far was withdrawn" in pages["/"]
    for address in ("/releases/1.0", f"/day/{day}?version=1.0"):
        assert pages[address].index("&lt;u&gt;wrong") < pages[address].index("<h1>")


def test_files_are_the_exports_and_can_be_cached(released, site):
    released.ok("export", "1.0", "--out", released.folder / "out")
    visitor = site(released)
    for name, content in contents(released.folder / "out").items():
        assert visitor.get(f"/releases/1.0/files/{name}").data == content
    sent = visitor.get("/releases/latest/files/daily.csv")
    assert (sent.status_code, sent.location) == (302, "/releases/1.0/files/daily.csv")
    tag = visitor.get(sent.location).headers["ETag"]
    assert visitor.get(sent.location, headers={"If-None-Match": tag}).status_code == 304


def test_a_day_adds_up_and_keeps_to_its_version(db, site):
    db.load_network(small_network())
    release(db, "joint")
    day, visitor = a_day(db), site(db)
    first = visitor.get(f"/day/{day}?format=json").json
    explained = sum(row["weight_spots"] * row["k_spots"] * row["spots"] for row in first if row["k_spots"])
    assert explained == pytest.approx(db.one("SELECT spots FROM daily WHERE day = %s", day), rel=1e-4)
    db.ok("correct", first[0]["drawing_id"], "--spots", first[0]["spots"] + 1, "--reason", "recounted")
    db.ok("release")
    assert visitor.get(f"/day/{day}?format=json&version=1.0").json == first
    assert visitor.get(f"/day/{day}?format=json").json[0]["spots"] == first[0]["spots"] + 1
    month = csv.DictReader(io.StringIO(visitor.get(f"/month/{day:%Y-%m}?format=csv&version=1.0").text))
    shown = {row["day"]: float(row["sunspot_number"]) for row in month if row["sunspot_number"]}
    query = "SELECT day::text, sunspot_number FROM release_daily WHERE version = '1.0' AND to_char(day, 'YYYY-MM') = %s"
    assert shown == dict(db.rows(query, f"{day:%Y-%m}"))


def test_a_wrong_address_or_parameter_is_the_visitors_fault(released, site):
    visitor = site(released)
    for address in """
        /day/2001-02-30 /day/0000-01-01 /day/9999-12-31 /day/20010328 /day/２００１-03-28 /month/2001-13 /month/x /year/12
        /day/2001-03-28?version=9.9 /day/2001-03-28?version=%00 /day/2001-03-28?version=%ff' /month/2001-03?format=xml
        /releases/9.9 /releases/%00 /releases/1.0/files/nothing /releases/1.0/files/../../x /releases/9.9/chart.json
        /observers/0 /observers/99999999999999999999 /observers/1/x /go?date=soon /assets/nothing
    """.split():  # noqa: SIM905
        assert visitor.get(address).status_code in (400, 404), address


def test_a_reader_goes_from_the_front_page_to_a_days_source_line(released, served, page):
    day, line = released.rows("SELECT day, line FROM drawings WHERE day = (SELECT max(day) FROM daily) LIMIT 1")[0]
    page.goto(served(released))
    page.wait_for_selector(".chart .trace")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.get_by_role("link", name=f"Last day, {day.day} {day:%B %Y}").press("Enter")
    page.get_by_role("cell", name=f"network.csv, line {line}").wait_for()
    page.get_by_role("link", name="Simulated observer").first.click()
    page.wait_for_selector(".chart .trace")
    assert page.faults == []
