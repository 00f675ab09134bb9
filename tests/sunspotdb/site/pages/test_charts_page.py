def load(db, observer, latitudes, days=range(1, 11)):
    rows = (f"{observer},2011-05-{day:02},{latitude},{day}" for day in days for latitude in latitudes)
    db.load(*rows, header="observer,date,lat,spots", options=["--rows", "groups"])


def bands(visitor, version):
    cells = visitor.get(f"/charts?version={version}&table=butterfly&format=json").json
    return sorted({cell["latitude_from"] for cell in cells})


def test_charts_and_their_data_are_of_a_release_and_of_the_drawings_that_it_used(db, site):
    visitor = site(db)
    assert "No version is published" in visitor.get("/charts").text
    assert visitor.get("/charts?format=csv").status_code == 404
    load(db, "A", ["N12", "S20"])
    load(db, "B", ["N30", "N31"])
    db.ok("compose", "--method", "mean", "--exclude", "B")
    db.ok("release", "--run", 1)
    load(db, "A", ["N05"], days=[12])

    page = visitor.get("/charts").text
    assert 'id="hemispheres"' in page and 'id="butterfly"' in page and 'id="cycles"' not in page
    assert bands(visitor, "1.0") == [-20, 12]
    halves = visitor.get("/charts?table=hemispheres&format=json").json
    assert halves[2] == {"day": "2011-05-03", "sunspot_number_north": 13, "sunspot_number_south": 13}
    for _ in range(2):
        download = visitor.get("/charts?table=butterfly&format=csv")
        assert download.text.splitlines()[:2] == [
            "first_day,last_day,latitude_from,latitude_to,group_days",
            "2011-05-01,2011-05-01,-20,-18,1.0",
        ]
        assert "butterfly-1.0.csv" in download.headers["Content-Disposition"]
    assert visitor.get("/charts?table=cycles&format=csv").status_code == 404


def test_the_cycles_smoothing_is_the_published_one(db, site):
    db.load(
        *(f"A,{year}-{month:02}-10,,,2,{3 + month + year % 5}" for year in range(2007, 2011) for month in range(1, 13))
    )
    db.ok("compose", "--method", "mean")
    db.ok("release", "--run", 1)
    rows = site(db).get("/charts?table=cycles&format=json").json
    assert {row["cycle"] for row in rows} == {23, 24}
    [minimum] = (row for row in rows if row["months_since_minimum"] == 0)
    assert minimum["month"] == "2008-12-01"
    published = db.one("SELECT sunspot_number FROM smoothed WHERE month = '2008-12-01'")
    assert abs(minimum["sunspot_number_smoothed"] - float(published)) < 1e-9
