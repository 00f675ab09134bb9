from tests.etl import samples

LOG = "Datum;Zeit (MEZ);Gruppen;Flecken;Wind\n13/05/2011;00:20;4;31;still\n"


def test_the_reading_is_printed_stored_and_can_be_saved_as_a_mapping(db):
    log, mapping = db.write(LOG), db.folder / "layout.toml"
    said = db.ok("import", log, "--observer", "X", "--dry-run", "--save-mapping", mapping).out
    for words in (
        "'Flecken' → spots",
        "left unread: 'Wind'",
        "day first",
        "zone: MEZ",
        "X, 2011-05-12 23:20 UT, groups 4",
    ):
        assert words in said
    [report] = db.json("import", db.write(LOG.replace("13/05", "03/05")), "--mapping", mapping)["files"]
    assert db.drawings() == [("X", "2011-05-02", 4, 31)]
    assert db.one("SELECT reading FROM imports") == report["reading"]
    assert "exists" in db.refused("import", log, "--save-mapping", mapping)


def test_many_files_end_in_a_summary(db):
    months = {f"2011-{month}.csv": f"day,g,f\n1,1,{month}\n2,3,1\n" for month in range(1, 13)}
    years = {name.replace("2011", year): log for name, log in months.items() for year in ("2011", "2012", "2013")}
    said = db.ok(
        "import", db.write(samples.zipped(years), "logs.zip"), "--observer", "X", "--name-pattern", "{year}-{month}"
    ).out
    assert said.count("columns:") == 1
    assert "26 more files" in said
    assert "quarantined: fewer spots than groups (26)" in said
    assert "In all, from 36 files (0 refused): 36 added" in said
