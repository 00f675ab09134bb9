"""The front page, the bulletin and the year. Each number that they show is looked up in the public views."""

import json
import re
from datetime import date
from html import unescape
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from compositor.bulletins.summary import Summary
from sunspotdb.site import formats
from sunspotdb.site.bulletins import observers

HEADER = "observer,date,quality,groups,spots,groups_north,spots_north,groups_south,spots_south"
UNOBSERVED = pd.to_datetime(["2001-02-20", "2001-03-10", "2001-03-11"])
SPOTLESS = pd.date_range("2001-03-20", "2001-03-23")
VERSIONS = {"joint": "1.0", "continuous": "2.0", "iterative": "3.0", "backbone": "4.0", "mean": "5.0"}


def _drawings():
    """Cleo counts only groups, and Dan is to be left out."""
    random = np.random.default_rng(1)
    for day in pd.date_range("2000-08-01", "2001-10-15").difference(UNOBSERVED):
        sun = np.zeros(2) if day in SPOTLESS else 3 + 2 * np.sin(day.day_of_year / np.array([4, 7]))
        for name, sees, share in ("Ann", 1, 1), ("Bert", 0.7, 0.7), ("Cleo", 1.2, 0.5), ("Dan", 1, 0.2):
            if random.random() < share:
                groups = np.round(sun * sees).astype(int)
                north, south = zip(groups, groups + random.poisson(5 * groups), strict=True)
                counts = (north[0] + south[0], north[1] + south[1], *north, *south)
                written = f"{counts[0]},,,,," if name == "Cleo" else ",".join(map(str, counts))
                yield f"{name},{day:%F},{random.integers(2, 6)},{written}"


def _load_reference(db, name, days, value, quantity="sunspot_number"):
    rows = (f"{day:%F},{value + day.day}" for day in days)
    db.load(*rows, name=f"{name}-{value}.csv", header=f"day,{quantity}", options=["--series", name, "--rewrite"])


def _release_by_each_method(db):
    db.load(*_drawings(), header=HEADER)
    db.ok("observers", "leave-out", "Dan", "--from", "2000-01-01", "--reason", "a test")
    db.ok("observers", "recalibrate", "Bert", "2001-03-15", "--reason", "a new telescope")
    _load_reference(db, "daily", pd.date_range("2001-02-01", "2001-03-25"), 80)
    _load_reference(db, "of-groups", pd.date_range("2001-02-01", "2001-03-25"), 1, "groups")
    months = pd.date_range("2001-01-01", "2001-06-01", freq="MS")
    silso = "".join(
        f"{day:%Y;%m};{day.year + (day.month - 0.5) / 12:.3f};{90 + day.month % 2 * 30}.0;5.0;100;1\n" for day in months
    )
    db.ok("import", db.write(silso, "SN_m_tot_V2.0.csv"))
    for method in VERSIONS:
        db.ok("recipe", "--method", method)
        db.ok("release", "--override", "a test")


def _release_a_week_of_groups(db):
    db.load("Ann,2020-03-02,,,2,", "Ann,2020-03-03,,,0,", "Ann,2020-03-06,,,4,", "Bert,2020-03-06,,,4,")
    db.ok("recipe", "--method", "mean")
    db.ok("release")


def text_of(html):
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", html)).split())


def key_figures(page):
    return {
        text_of(label): text_of(value) for label, value in re.findall(r"<dt>(.*?)</dt>\s*<dd>(.*?)</dd>", page, re.S)
    }


def table_under(heading, page):
    """Its rows, each by the columns' titles."""
    table = page.split(f"<h2>{heading}</h2>")[1].split("</table>")[0]
    rows = [re.findall(r"<t[dh]\b[^>]*>(.*?)</t[dh]>", row, re.S) for row in table.split("<tr>")[1:]]
    titles, *rows = ([text_of(cell) for cell in row] for row in rows)
    return [dict(zip(titles, row, strict=True)) for row in rows]


def charts(page):
    """Each chart's values, by the traces' names."""
    drawn = map(json.loads, re.findall(r'<script type="application/json">(.*?)</script>', page, re.S))
    return [
        {
            line["name"]: {x: y for x, y in zip(line["x"], line["y"], strict=True) if y is not None}
            for line in chart["traces"]
        }
        for chart in drawn
    ]


def as_shown(db, query):
    """The rows by the columns' names. Means have one decimal, and k and ratios two."""

    def written(title, value):
        decimals = 2 if title.startswith(("k,", "Ratio")) else 1
        return "" if pd.isna(value) else f"{value:.{decimals}f}" if isinstance(value, float) else str(value)

    records = db.rows(f"SELECT to_json(each) FROM ({query}) each")
    counts = {"Observers", "Days", "Days observed", "Filled"}
    return [
        {
            title: written(title, float(value) if isinstance(value, int) and title not in counts else value)
            for title, value in record.items()
        }
        for (record,) in records
    ]


def without_empty_columns(rows):
    return [{title: cell for title, cell in row.items() if any(other[title] for other in rows)} for row in rows]


def expected_figures(db, version, first, last, mean, mean_before):
    """`mean` and `mean_before` are a view and a condition."""
    days = f"release_daily WHERE version = '{version}' AND day BETWEEN '{first}' AND '{last}'"
    columns = "sunspot_number, sunspot_number_north, sunspot_number_south, days, filled_days"
    [(value, north, south, observed, filled)] = db.rows(f"SELECT {columns} FROM {mean} AND version = '{version}'")
    before = db.one(f"SELECT sunspot_number FROM {mean_before} AND version = '{version}'")
    [(highest, on)] = db.rows(
        f"SELECT sunspot_number, to_char(day, 'FMDD Mon') FROM {days} AND observers > 0 "
        "ORDER BY round(sunspot_number::numeric, 1) DESC, day LIMIT 1"
    )
    spotless = db.one(f"SELECT count(*) FROM {days} AND observers > 0 AND coalesce(groups_unsmoothed, groups) = 0")
    assert spotless > 0
    figures = {
        "Mean sunspot number": f"{value:.1f}",
        "Against": f"{round(value, 1) - round(before, 1):+.1f} from {before:.1f}".replace("-", "−"),
        "Highest day": f"{highest:.1f} {on}",
        "North": f"{north:.1f}",
        "South": f"{south:.1f}",
        "Asymmetry": f"{(north - south) / value:+.2f}".replace("-", "−")
        .replace("−0.00", "0.00")
        .replace("+0.00", "0.00"),
        "Days observed": f"{observed} of {(last - first).days + 1}",
        "Spotless days": str(spotless),
    }
    return figures | ({"Days filled": str(filled)} if filled else {})


def expected_observers(db, version, first, last):
    return as_shown(
        db,
        f"""SELECT observer AS "Observer", count(DISTINCT day) AS "Days", avg(k_groups) AS "k, groups", avg(k_spots) AS "k, spots",
                   avg(10 * e.groups + e.spots) FILTER (WHERE observers > 0) AS "Own number",
                   avg(s.sunspot_number) FILTER (WHERE e.spots IS NOT NULL AND observers > 0) AS "Network's number",
                   avg(e.groups) FILTER (WHERE observers > 0) AS "Own groups",
                   avg(s.groups) FILTER (WHERE observers > 0) AS "Network's groups"
            FROM release_daily s, explain_day(day, version) e
            WHERE version = '{version}' AND day BETWEEN '{first}' AND '{last}' AND observer IS NOT NULL
            GROUP BY 1 ORDER BY 2 DESC, 1""",
    )


def expected_comparisons(db, version, first, last):
    return [
        as_shown(
            db,
            f"""SELECT '{name}' AS "Series", avg(theirs) AS "Its mean", avg(ours) AS "Ours", sum(ours) / sum(theirs) AS "Ratio",
                       {compared_on} AS "Compared on"
                FROM compare_with('{name}', '{version}') WHERE day BETWEEN '{first}' AND '{last}' AND ours IS NOT NULL""",
        )[0]
        for name, compared_on in {
            "daily": "'Days in common: ' || count(*)",
            "silso-monthly": "CASE count(*) WHEN 1 THEN 'One monthly mean' ELSE 'Monthly means: ' || count(*) END",
        }.items()
    ]


def values_of(db, view, key, version, first, last, column="sunspot_number"):
    query = f"SELECT {key}::text, {column} FROM {view} WHERE version = %s AND {key} BETWEEN %s AND %s"
    return pytest.approx(dict(db.rows(query, version, first, last)), abs=1e-3)


SERIES = """sunspot_number AS "Sunspot number", sunspot_number_sigma AS "σ", sunspot_number_north AS "North",
            sunspot_number_south AS "South", groups AS "Groups", spots AS "Spots" """


def test_every_number_of_a_bulletin_is_in_sql_by_every_method(prepared, site):
    db = prepared(_release_by_each_method)
    visitor = site(db)
    assert dict(db.rows("SELECT method, version FROM releases")) == VERSIONS
    for method, version in VERSIONS.items():
        page, march = (
            visitor.get(f"/month/2001-03?version={version}").text,
            (version, date(2001, 3, 1), date(2001, 3, 31)),
        )
        figures = expected_figures(
            db, *march, *(f"release_monthly WHERE month = '2001-{month}-01'" for month in (3, 2))
        )
        figures["Against February 2001"] = figures.pop("Against")
        smoothed = db.one(
            "SELECT sunspot_number FROM release_smoothed WHERE month = '2001-03-01' AND version = %s", version
        )
        assert key_figures(page) == figures | {"13-month smoothed": f"{smoothed:.1f}"}, method

        days = f"""SELECT to_char(c.day, 'FMDD Mon') AS "Day", {SERIES},
                          sunspot_number_unsmoothed AS "Unsmoothed", observers AS "Observers",
                          CASE WHEN observers = 0 AND c.day IN (SELECT day FROM drawings) THEN 'Filled: no drawing was used'
                               WHEN observers = 0 THEN 'Filled from the days around'
                               WHEN observers IS NULL THEN 'Not observed' END AS "Remark"
                   FROM generate_series(timestamp '2001-03-01', '2001-03-31', '1 day') c (day)
                   LEFT JOIN release_daily s ON s.day = c.day AND version = '{version}' ORDER BY c.day"""
        assert table_under("Days", page) == without_empty_columns(as_shown(db, days)), method
        assert charts(page)[0]["Daily"] == values_of(db, "release_daily", "day", *march)
        assert table_under("Against other series", page) == expected_comparisons(db, *march), method
        listed = table_under("Observers", page)
        assert listed == expected_observers(db, *march), method
        assert [row["Observer"] for row in listed if not row["k, groups"]] == ["Dan"]

        said, is_filled = text_of(page), method == "continuous"
        assert ("The mean rests on 29 of the 31 days" in said) == ("Our means lack some days" in said) != is_filled
        assert "observations on 27 of 28 days" in said
        assert f"/month/2001-03?version={version}" in said


def test_every_number_of_a_year_and_the_front_page_is_in_sql(prepared, site):
    db = prepared(_release_by_each_method)
    visitor, year = site(db), ("1.0", date(2001, 1, 1), date(2001, 12, 31))
    page = visitor.get("/year/2001?version=1.0").text
    figures = expected_figures(db, *year, *(f"release_yearly WHERE year = {number}" for number in (2001, 2000)))
    figures["Against 2000"] = figures.pop("Against")
    assert key_figures(page) == figures
    months = f"""SELECT to_char(month, 'FMMonth') AS "Month", {SERIES}, days AS "Days observed"
                 FROM release_monthly WHERE version = '1.0' AND month >= '2001-01-01' ORDER BY month"""
    assert table_under("Monthly means", page) == as_shown(db, months)
    assert table_under("Against other series", page) == expected_comparisons(db, *year)
    assert table_under("Observers", page) == expected_observers(db, *year)
    _, by_month, by_hemisphere = charts(page)
    assert by_month["Monthly mean"] == values_of(db, "release_monthly", "month", *year)
    assert by_hemisphere["South"] == values_of(db, "release_monthly", "month", *year, "sunspot_number_south")

    front = visitor.get("/").text
    cycle, last_weeks = charts(front)
    assert cycle["Monthly mean"] == values_of(db, "monthly", "month", "5.0", "2000-01-01", "2002-01-01")
    assert cycle["Smoothed"] == values_of(db, "smoothed", "month", "5.0", "2000-01-01", "2002-01-01")
    assert last_weeks["Daily"] == values_of(db, "daily", "day", "5.0", "2001-08-20", "2001-10-15")
    newest = db.one("SELECT sunspot_number FROM monthly WHERE month = '2001-10-01'")
    assert key_figures(front)["Mean sunspot number"] == f"{newest:.1f}"
    assert "Bulletin of October 2001" in front and "σ" not in front


def test_a_bulletin_changes_only_by_a_withdrawal(prepared, site, monkeypatch):
    db = prepared(_release_by_each_method)
    visitor, address = site(db), "/month/2001-03?version=5.0"
    before = visitor.get(address).text
    monkeypatch.setattr(observers, "_kept", observers._read)
    _load_reference(db, "daily", pd.date_range("2001-03-01", "2001-03-31"), 85)
    _load_reference(db, "later", pd.date_range("2001-03-01", "2001-03-31"), 70)
    db.load("Eve,2001-03-10,,,5,30", name="late.csv")
    db.ok("observers", "rename", "Bert", "Observer B")
    assert visitor.get(address).text == before

    db.ok("withdraw-release", "5.0", "--reason", "No k.")
    withdrawn = visitor.get(address).text
    assert withdrawn.index("No k.") < withdrawn.index("<h1>") and ">Final<" not in withdrawn
    assert key_figures(withdrawn) == key_figures(before)
    assert "Version 4.0" in visitor.get("/month", follow_redirects=True).text
    assert visitor.get("/month?version=5.0").location == "/month/2001-10?version=5.0"


def test_a_day_says_in_czech_what_its_data_says_in_english(prepared, site):
    db = prepared(_release_by_each_method)
    [(day,)] = db.rows("SELECT min(day) FROM drawings WHERE observer = 'Dan'")
    visitor, address = site(db), f"/day/{day}?version=1.0"
    assert "Nepoužito: vynecháno správcem" in visitor.get(f"{address}&lang=cs").text
    data = visitor.get(f"{address}&format=csv&lang=cs").text
    assert "left out by the keeper" in data
    assert data == visitor.get(f"{address}&format=csv&lang=en").text


def test_a_week_of_groups_alone(prepared, site):
    visitor = site(prepared(_release_a_week_of_groups))
    front, month, year = (visitor.get(address, follow_redirects=True).text for address in ("/", "/month", "/year/2020"))
    figures = {"Mean number of groups": "2.0", "Highest day": "4.0 6 Mar", "Spotless days": "1"}
    assert key_figures(month) == figures | {"Days observed": "3 of 31"}
    assert key_figures(year) == figures | {"Days observed": "3 of 366"}
    for page in front, month, year:
        assert [chart["Daily"] for chart in charts(page)] == [{"2020-03-02": 2, "2020-03-03": 0, "2020-03-06": 4}]
        assert "sunspot number" not in text_of(page.split("<main")[1].split("How to cite")[0]).lower()
    for address in "/month/1600-01", "/month/2020-04", "/year/2999":
        empty = visitor.get(address).text
        assert "This version has no drawing" in empty and "<table" not in empty and "1599" not in empty


def test_two_drawings_of_a_day_groups_alone_and_an_assumed_k(db, site):
    both = (f"{name},2001-03-0{day},09:00,,{day},{2 * day}" for name in ("Ann", "Bert") for day in (1, 2, 3))
    db.load(*both, "Bert,2001-03-03,15:00,,3,6", "Eve,2001-03-10,,,2,9", "Ann,2001-03-11,,,0,")
    db.ok("recipe", "--method", "joint")
    db.ok("release")
    visitor = site(db)
    page = visitor.get("/month/2001-03").text
    listed = {row["Observer"]: row for row in table_under("Observers", page)}
    assert list(listed) == ["Ann", "Bert", "Eve k is assumed"]
    assert listed["Bert"]["Own number"] == listed["Bert"]["Network's number"] == "24.0"
    assert [row["Remark"] for row in table_under("Days", page)[9:11]] == ["k is assumed", "Groups only"]
    assert key_figures(page)["Of those, groups only"] == "1"
    assert key_figures(visitor.get("/").text)["Last day, 11 March 2001"] == "0.0 groups"
    assert "assumed" in visitor.get("/day/2001-03-10").text and "assumed" not in visitor.get("/day/2001-03-03").text
    ids = dict(db.rows("SELECT name, observer_id FROM core.observers"))
    for ending in "", "/2001":
        bert, eve = (visitor.get(f"/observers/{ids[name]}{ending}").text for name in ("Bert", "Eve"))
        assert key_figures(eve)["Ratio to the network"] == "1.00 assumed" and "assumed" not in bert
        assert bert.count('"2001-03-03"') == 2  # One point of the network's, and one of his own.


def test_the_highest_day_is_the_first_observed_one_that_shows_the_highest_value():
    values = [(0, 65.8), (1, 53.0), (1, 53.00000000000001)]
    rows = [SimpleNamespace(day=day, observers=n, sunspot_number=value) for day, (n, value) in enumerate(values)]
    assert Summary(rows[0], None, 31, rows).highest_day == 1


def test_without_a_release_the_bulletin_is_the_front_page(db, site):
    assert site(db).get("/month").location == "/"


def test_a_bulletin_prints_on_two_sheets(prepared, served, page):
    page.goto(f"{served(prepared(_release_by_each_method))}/month/2001-03?version=2.0")
    page.wait_for_selector(".chart .trace")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 2


@pytest.mark.parametrize(("number", "written"), [(1.26, "+1.3"), (-0.4, "−0.4"), (-0.04, "0.0"), (0, "0.0")])
def test_a_change_has_its_sign_unless_it_shows_as_nothing(number, written):
    assert formats.signed(number) == written
