"""A page says where it stands: among the versions, and among the days that have data."""

import re

import pytest


def _release_twice_with_a_gap(db):
    db.ok("recipe", "--method", "mean")
    db.load("Ann,2018-11-02,,,2,9", "Ann,2020-03-02,,,0,0", "Ann,2020-03-06,,,4,12", "Ann,2020-04-06,,,3,7")
    db.ok("release")
    db.load("Ann,2020-05-07,,,1,3", name="later.csv")
    db.ok("release")


@pytest.fixture
def archive(prepared):
    return prepared(_release_twice_with_a_gap)


def test_a_page_of_another_version_leads_to_itself_in_the_latest(archive, site):
    visitor = site(archive)

    def leads_to(address):
        return re.findall(r'The latest is 1\.1: <a href="(.*?)"', visitor.get(address).text)

    for path in "/", "/month/2020-03", "/month/2020-05", "/year/2020", "/day/2020-03-02", "/observers/1", "/charts":
        assert leads_to(f"{path}?version=1.0") == [path]
        assert leads_to(f"{path}?version=1.1") == leads_to(path) == []
    assert leads_to("/observers?version=1.0&_external=1") == ["/observers?_external=1"]
    assert leads_to("/releases/1.0") == ["/releases/1.1"]


def test_a_withdrawn_version_is_never_final(archive, site):
    visitor, paths = site(archive), ("/month/2018-11", "/year/2018", "/day/2018-11-02")
    assert all("Final" in visitor.get(path).text for path in paths)
    archive.ok("withdraw-release", "1.1", "--reason", "a test")
    for path in paths:
        page = visitor.get(f"{path}?version=1.1").text
        assert "final" not in page.lower() and "The latest is 1.0" in page
        assert "This version is withdrawn" in page.partition("How to cite")[2]


def test_pagers_pass_over_gaps_and_stop_at_the_ends(archive, site):
    visitor = site(archive)
    for address, offered in {
        "/month/2020-03": ["← November 2018", "April 2020 →"],
        "/month/2020-05": ["← April 2020"],
        "/month/2020-04?version=1.0": ["← March 2020"],
        "/month/1900-01": ["November 2018 →"],
        "/year/2019": ["← 2018", "2020 →"],
        "/year/2030": ["← 2020"],
        "/day/2020-03-02": ["← 2 November 2018", "6 Mar →"],
    }.items():
        assert re.findall(r">(← [^<]*|[^<>]* →)</a>", visitor.get(address).text) == offered


def test_a_young_networks_charts_and_table_can_be_read_on_a_phone(archive, served, page):
    site = served(archive)
    page.set_viewport_size({"width": 380, "height": 800})
    page.goto(f"{site}/year/2020")
    ticks = page.locator("figure", has_text="Month by month").locator(".xtick")
    ticks.first.wait_for()
    assert [tick[:3] for tick in ticks.all_text_contents()] == ["Mar", "Apr", "May"]
    assert page.evaluate("document.querySelector('.chart').data[0].cliponaxis") is False

    page.goto(f"{site}/month/2020-03")
    first_day = page.locator("td", has_text="1 Mar").first
    assert first_day.evaluate("cell => getComputedStyle(cell, '::after').content") == '"Not observed"'
    assert page.locator(".table").first.evaluate("box => box.scrollWidth <= box.clientWidth")
    assert page.faults == []
