"""Provisional values and the scale, in each place that shows them."""

import pandas as pd

import sunspotdb

KEYS = {"daily": "day", "monthly": "month", "smoothed": "month", "yearly": "year"}


def _release_at_the_end_of_1986(db):
    """It is 1987 by the keeper's clock, but not yet in UTC. Nobody observed in the first provisional month."""
    days = [day for day in pd.date_range("1985-01-01", "1986-12-31") if (day.year, day.month) != (1986, 9)]
    db.load(
        *(f"A,{day:%F},3,{10 + day.day},1,4,2,{6 + day.day}" for day in days),
        header="observer,date,groups,spots,groups_north,spots_north,groups_south,spots_south",
    )
    db.ok("release")
    _move_the_release(db, "1987-01-01 00:30+01")


def _move_the_release(db, moment):
    db.rows(f"SET session_replication_role = replica; UPDATE core.releases SET released_at = '{moment}'")


def _first_provisional(db, view, key):
    """Those before it must be final, and all others provisional."""
    rows = db.rows(f"SELECT {key}::text, provisional FROM {view} ORDER BY 1")
    assert [flag for _, flag in rows] == sorted(flag for _, flag in rows)
    return next((period for period, flag in rows if flag), None)


def test_a_period_is_provisional_until_its_last_month_has_been_over_for_three(prepared, monkeypatch):
    db = prepared(_release_at_the_end_of_1986)
    monkeypatch.setenv("PGTZ", "Pacific/Kiritimati")
    for moment, expected in {
        "1986-08-31 23:59:59Z": ["1986-05-01", "1986-05-01", "1985-11-01", "1986"],
        "1986-09-01 00:00:00Z": ["1986-06-01", "1986-06-01", "1985-12-01", "1986"],
        "1986-03-31 23:59:59Z": ["1985-12-01", "1985-12-01", "1985-07-01", "1985"],
        "1987-03-31 23:59:59Z": ["1986-12-01", "1986-12-01", None, "1986"],
        "1987-04-01 00:00:00Z": [None] * 4,
    }.items():
        _move_the_release(db, moment)
        assert [_first_provisional(db, view, key) for view, key in KEYS.items()] == expected, moment


def test_exports_and_python_agree_with_the_views_and_silsos_flag_is_read_back(prepared):
    db = prepared(_release_at_the_end_of_1986)
    out, archive = db.folder / "out", sunspotdb.connect(db.url)
    db.ok("export", "1.0", "--out", out)
    for view in KEYS:
        frame = getattr(archive, view)()
        assert frame.columns[-1] == "provisional"
        for written in pd.read_csv(out / f"{view}.csv"), pd.read_parquet(out / f"{view}.parquet"):
            pd.testing.assert_series_equal(written.iloc[:, -1], frame.provisional)
    assert "Values from 1986-09-01 on are provisional" in (out / "NOTES.txt").read_text()

    # Lines without a value are flagged too.
    firsts = {"d": "1986;09;01;", "m": "1986;09;", "ms": "1986;03;", "y": "1986.5;"}
    files = sorted((out / "silso").glob("*.csv"))
    assert len(files) == 7
    for file in files:
        lines = file.read_text().replace("; ", ";0").splitlines()
        first = next(at for at, line in enumerate(lines) if line.startswith(firsts[file.name.split("_")[1]]))
        assert "".join(line[-1] for line in lines) == "1" * first + "0" * (len(lines) - first)
        marks = "".join(line[-1] for line in file.with_suffix(".txt").read_text().splitlines())
        assert marks == " " * first + "*" * (len(lines) - first)
    for name, file in {"text": "SN_d_tot_V1.0.txt", "csv": "SN_d_tot_V1.0.csv", "half": "SN_d_hem_V1.0.txt"}.items():
        db.ok("import", out / "silso" / file, "--series", name)
    read_back = "SELECT reference, min(day)::text FROM reference_series WHERE provisional GROUP BY 1"
    assert dict(db.rows(read_back)) == dict.fromkeys(["text", "csv", "half-north", "half-south"], "1986-10-01")


def test_pages_charts_hapi_and_visitors_sql_show_it(prepared, site):
    db = prepared(_release_at_the_end_of_1986)
    visitor = site(db, public_sql=True)
    for address, expected in {
        "/": True,
        "/year/1986": True,
        "/month/1986-10": True,
        "/day/1986-10-01": True,
        "/year/1985": False,
        "/month/1985-08": False,
        "/day/1986-08-31": False,
    }.items():
        assert ("provisional" in visitor.get(address).text.lower()) == expected, address
        assert visitor.get(f"{address}?format=json").json[-1]["provisional"] is expected, address

    rings = [level["traces"][-1] for level in visitor.get("/releases/1.0/chart.json").json]
    assert {trace["name"] for trace in rings} == {"Provisional"}
    assert (rings[-1]["x"][0], len(rings[-1]["x"])) == ("1986-10-01", 92)

    asked = "/hapi/data?dataset=monthly&start=1986-08-01Z&stop=1986-11-01Z"
    assert [line[-2:] for line in visitor.get(asked).text.splitlines()] == [",0", ",1"]
    answer = visitor.get(f"{asked}&format=json").json
    assert [(each["name"], each["type"]) for each in answer["parameters"][-2:]] == [
        ("filled_days", "integer"),
        ("provisional", "integer"),
    ]
    assert [repr(record[-1]) for record in answer["data"]] == ["0", "1"]

    query = """SELECT min(day) AS day, (SELECT min(year) FROM release_yearly WHERE provisional) AS year,
                      (SELECT provisional_from FROM releases) FROM daily WHERE provisional"""
    rows = visitor.get("/sql", query_string={"q": query, "format": "json"}).json["rows"]
    assert rows == [{"day": "1986-10-01", "year": 1986, "provisional_from": "1986-09-01"}]


def test_pages_and_files_say_what_scale_a_release_is_on(prepared, site):
    db = prepared(_release_at_the_end_of_1986)
    days = pd.date_range("1985-01-01", "1986-08-31")
    db.load(
        *(f"{day:%F},{2 * (40 + day.day)}" for day in days), header="day,sunspot_number", options=["--series", "silso"]
    )
    db.ok("recipe", "--scale-to", "silso")
    db.ok("release")
    db.ok("report", "2.0", "--out", db.folder / "report")
    visitor, said = site(db), "is on the scale of silso"
    assert said in (db.folder / "report/index.html").read_text()
    for address in "/", "/releases/2.0", "/releases/2.0/files/NOTES.txt":
        assert said in visitor.get(address).text, address
    assert said in visitor.get("/releases/2.0/files/datapackage.json").json["sunspotdb"]["scale"]
    assert said in visitor.get("/hapi/info?dataset=daily").json["x_scale"]
    assert "tied to no other series" in visitor.get("/hapi/info?dataset=daily_v1_0").json["x_scale"]


def test_a_provisional_month_without_any_sigma_is_drawn(prepared, served, page):
    page.goto(f"{served(prepared(_release_at_the_end_of_1986))}/month/1986-10")
    page.get_by_text("Oct 12").wait_for(timeout=5000)
    assert page.locator(".legendtext").all_text_contents() == ["Daily", "Provisional"]
    assert page.locator(".scatterlayer .trace").last.locator(".point").count() == 31
    assert not page.faults
