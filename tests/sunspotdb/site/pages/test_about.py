"""The page About, the feed, and the list of versions."""

import feedparser

from sunspotdb.site.pages import releases
from sunspotdb.site.serving.addresses import PublicUrl

STEPS = [
    (["1961-05-05", "2001-01-20", "2001-02-10"], "2001-02-11"),
    (["2001-02-28"], "2001-02-28"),
    (["2001-03-01"], "2001-03-02"),
    (["2001-05-07"], "2001-06-01"),
]


def _four_releases(db):
    db.ok("recipe", "--method", "mean")
    for minor, (days, today) in enumerate(STEPS):
        db.ok(
            "import",
            db.write("observer,date,groups,spots\n" + "".join(f"A,{day},3,10\n" for day in days), f"{minor}.csv"),
        )
        db.ok("release")
        db.rows(f"""SET session_replication_role = replica;
                    UPDATE core.releases SET released_at = '{today} 22:00Z' WHERE minor = {minor}""")


def read(visitor):
    feed = feedparser.parse(visitor.get("/feed.atom").data)
    assert (feed.bozo, feed.version) == (False, "atom10")
    return feed.entries


def test_the_feed_announces_each_month_once_and_withdrawals(prepared, site):
    db = prepared(_four_releases)
    visitor = site(db, url=PublicUrl.parse("https://example.org/sun"))
    before = read(visitor)
    assert [entry.link.removeprefix("https://example.org/sun/month/") for entry in before] == [
        *("2001-05?version=1.3", "2001-03?version=1.3", "2001-02?version=1.1", "2001-01?version=1.0")
    ]
    assert before[0].title == "Sunspot bulletin for May 2001"
    seen = {"If-None-Match": visitor.get("/feed.atom").headers["ETag"]}
    assert visitor.get("/feed.atom", headers=seen).status_code == 304

    db.ok("withdraw-release", "1.1", "--reason", "<b>Wrong</b> & late")
    assert visitor.get("/feed.atom", headers=seen).status_code == 200
    withdrawal, *after = read(site(db))
    assert (withdrawal.title, withdrawal.summary) == ("Version 1.1 is withdrawn", "<b>Wrong</b> & late")
    assert [entry.id for entry in after] == [entry.id for entry in before]
    assert after[2].link.endswith("/month/2001-02?version=1.2")


def test_a_new_archive_has_an_empty_feed_and_claims_nothing(db, site):
    assert read(site(db)) == []
    page = site(db).get("/about").text
    assert "no address here yet" in page and "No version of the series" in page and "licence is" not in page


def test_about_gives_the_method_and_only_a_licence_that_is_released(prepared, site):
    db = prepared(_four_releases)
    db.ok("citation", "--licence", "CC-BY-4.0", "--contact", "sun@example.org")
    page = site(db).get("/about").text
    assert "plain mean" in page and "a factor, k" not in page
    assert "No licence is stated" in page and 'href="mailto:sun@example.org"' in page
    db.ok("release")
    assert ">CC-BY-4.0</a>" in site(db).get("/about").text


def test_versions_come_in_pages_and_their_data_whole(prepared, site, monkeypatch):
    monkeypatch.setattr(releases, "_ON_A_PAGE", 3)
    visitor = site(prepared(_four_releases))
    first, second = visitor.get("/releases").text, visitor.get("/releases?page=2").text
    assert "Version 1.3" in first and "Version 1.0" not in first
    assert "Version 1.0" in second and "Version 1.1" not in second
    assert visitor.get("/releases?page=3").status_code == 404
    assert visitor.get("/releases?version=1.2").location == "/releases/1.2"
    assert len(visitor.get("/releases?format=json").json) == 4
