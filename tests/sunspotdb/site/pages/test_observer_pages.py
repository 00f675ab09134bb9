"""What an observer's page and the list show is what SQL finds in the drawings."""

import re
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from compositor.numerics.observers import standing
from compositor.runs import reading, standings
from compositor.simulation import Observer, simulate
from sunspotdb.site.pages import observer_list

STANDING = """
    count(DISTINCT d.day), min(d.day)::text, max(d.day)::text,
    coalesce(sum(d.sunspot_number) FILTER (WHERE s.spots IS NOT NULL)
                 / nullif(sum(s.sunspot_number) FILTER (WHERE d.spots IS NOT NULL), 0),
             sum(d.groups) FILTER (WHERE s.groups IS NOT NULL) / nullif(sum(s.groups), 0)),
    CASE WHEN regr_count(d.sunspot_number, s.sunspot_number) >= 10 THEN corr(d.sunspot_number, s.sunspot_number)
         WHEN regr_count(d.groups, s.groups) >= 10 THEN corr(d.groups, s.groups) END
    FROM (SELECT observer, day, avg(groups) AS groups, avg(spots) AS spots, avg(sunspot_number) AS sunspot_number
          FROM drawings GROUP BY 1, 2) d
    LEFT JOIN daily s USING (day)
"""
LONE_DAYS = "SELECT day::text FROM drawings GROUP BY day HAVING bool_and(observer = %s) ORDER BY day"


def address_of(db, name):
    return f"/observers/{db.one('SELECT observer_id FROM core.observers WHERE name = %s', name)}"


def test_figures_calendar_and_evidence_agree_with_sql_whether_stored_or_not(db, site):
    db.load_network(simulate([Observer("Ann", jump=(3, 2)), *map(Observer, ["Ben", "Cyd", "Dee"])], 5, 1))
    days = [day for (day,) in db.rows("SELECT DISTINCT day FROM drawings WHERE groups > 1 ORDER BY day LIMIT 12")]
    groups_alone = [f"Eve,{day},09:00,,{number % 5}," for number, day in enumerate(days)]
    db.load(*groups_alone, f"Eve,{days[0]},15:00,,2,", f"Evie,{days[1]},16:00,,3,", f"Fay,{days[0]},,,1,4")
    db.ok("observers", "merge", "Evie", "Eve")
    db.ok("release")
    visitor = site(db)

    listed = visitor.get("/observers?format=json").json
    assert list(listed[0]) == ["observer_id", "observer", "days", "first_day", "last_day", "ratio", "correlation"]
    expected = db.rows(f"SELECT d.observer, {STANDING} GROUP BY 1 ORDER BY 2 DESC, 1")
    assert [tuple(row.values())[1:] for row in listed] == [pytest.approx(tuple(row)) for row in expected]
    for name, spelling in (("Ann", "Ann"), ("Eve", "Evie")):
        years = visitor.get(f"{address_of(db, spelling)}?format=json").json
        expected = db.rows(
            f"SELECT date_part('year', d.day), {STANDING} WHERE observer = %s GROUP BY 1 ORDER BY 1", name
        )
        assert [tuple(row.values()) for row in years] == [pytest.approx(tuple(row)) for row in expected]

    address, lone = address_of(db, "Ann"), [day for (day,) in db.rows(LONE_DAYS, "Ann")]
    page = visitor.get(address).text
    assert f"nobody else saw</dt><dd>{len(lone)}<" in page
    months = db.rows("SELECT to_char(day, 'YYYY-MM'), count(*)::text FROM drawings WHERE observer = 'Ann' GROUP BY 1")
    assert re.findall(r'#(\d{4}-\d\d)">(\d+)<', page) == sorted(map(tuple, months))
    year = lone[0][:4]
    marked = re.findall(r'class="lone"><a href="/day/([-\d]+)', visitor.get(f"{address}/{year}").text)
    assert marked == [day for day in lone if day.startswith(year)]

    [(first, last, factor)] = db.rows(
        "SELECT from_year, to_year, factor FROM run_health WHERE observer = 'Ann' AND quantity = 'spots' AND flagged"
    )
    assert re.search(
        rf"{abs(100 / factor - 100):.0f}\xa0% {'fewer' if factor > 1 else 'more'} spots in {last} than in {first}",
        page,
    )
    assert "Spots, against the others" in page and 'id="step"' not in visitor.get(address_of(db, "Ben")).text
    assert db.one("SELECT max(relative_k_spots) FROM core.yearly_standings WHERE year = %s", last) == pytest.approx(
        factor
    )

    with db.database.transaction() as connection:
        run = reading.run(connection, None)
        assert standings.of_run(connection, run) == standings.worked_out(connection, run)


def test_only_those_with_a_drawing_in_the_version_have_a_page(db, site):
    visitor = site(db)

    def has_a_page(name, version=""):
        endings = "?", "?format=json&table=description&", "/2001?", "/2001?format=csv&"
        [status] = {visitor.get(f"{address_of(db, name)}{each}version={version}").status_code for each in endings}
        return status != 404

    db.load("Private Person,2001-03-01,,,1,1", name="wrong.csv")
    db.ok("undo", "1", "--reason", "The wrong file.")
    db.load("Ann,2001-03-01,,,1,1", "Ann,2001-03-02,,,2,5")
    assert has_a_page("Ann") and not has_a_page("Private Person")
    db.ok("release")
    db.load("Eve,2001-03-02,,,2,5", name="later.csv")
    assert not has_a_page("Eve")
    db.ok("release")
    assert has_a_page("Eve") and not has_a_page("Eve", "1.0") and not has_a_page("Private Person")

    db.ok("observers", "rename", "Ann", "Observer A")
    db.ok("release")
    assert "former name" in db.ok("withdraw-release", "1.2", "--reason", "A test.").err


def test_a_merged_spelling_is_found_but_no_former_name(db, site):
    db.load("Bert,2001-03-01,,,1,1", "Berth,2001-03-02,,,1,1", "Oldname,2001-03-03,,,1,1")
    db.ok("observers", "merge", "Berth", "Bert")
    db.ok("observers", "rename", "Oldname", "Ann")
    assert ">Bert</a>" in site(db).get("/observers?q=berth").text
    assert "No name has" in site(db).get("/observers?q=oldname").text


def test_nobody_is_compared_with_a_filled_day():
    drawings = simulate([Observer("Ann")], 1, 1).drawings
    series = pd.DataFrame({"day": np.unique(drawings.day), "observers": 0, "groups": 5.0, "spots": 20.0})
    assert standing.measure(drawings, (1,), series, {}).overall[0].ratio is None
    assert standing.measure(drawings, (1,), series.assign(observers=1), {}).overall[0].ratio > 0


def test_a_run_without_stored_standings_has_them_worked_out(released):
    with released.database.transaction() as connection:
        stored = standings.of_run(connection, reading.run(connection, None))
        connection.exec_driver_sql("SET LOCAL session_replication_role = replica")
        connection.exec_driver_sql("DELETE FROM core.standings; DELETE FROM core.yearly_standings")
        assert standings.of_run(connection, reading.run(connection, None)) == stored
    released.ok("verify", "1.0")


def test_the_list_is_searched_sorted_and_paged_by_its_links(db, site, monkeypatch):
    monkeypatch.setattr(observer_list, "PAGE_SIZE", 2)
    names = "Žák", "Dvořák Jan", "Łukasz", "Dvořák Jan", "Čech"
    db.load(*(f"{name},2001-03-0{day},,,1,1" for day, name in enumerate(names, 1)))
    visitor = site(db)

    def shown(query):
        return re.findall(r'<td class="name"><a[^>]*>([^<]+)', visitor.get(f"/observers?{query}").text)

    assert shown("") == ["Dvořák Jan", "Čech"]
    assert shown("page=2") == shown("page=99") == ["Łukasz", "Žák"]
    assert shown("sort=-last_day&page=x") == ["Čech", "Dvořák Jan"]
    assert shown("q=JAN+dvorak") == ["Dvořák Jan"] and shown("q=luk") == ["Łukasz"] and shown("q=%25%00") == []
    page = visitor.get("/observers?q=k&sort=observer").text
    assert "?q=k&amp;sort=-observer" in page and "?q=k&amp;sort=observer&amp;page=2" in page
    assert "<b>" not in visitor.get("/observers?q=<b>").text
    assert visitor.get("/observers?sort=nothing").status_code == 400
    assert len(visitor.get("/observers?q=luk&format=json").json) == 4


@pytest.mark.parametrize(("order", "expected"), [("ratio", "CAB"), ("-ratio", "ACB")])
def test_a_missing_value_comes_last_in_either_direction(order, expected):
    rows = [SimpleNamespace(observer=name, ratio=ratio) for name, ratio in (("A", 2), ("B", None), ("C", 0))]
    assert "".join(row.observer for row in observer_list.in_order(rows, order)) == expected
