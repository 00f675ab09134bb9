import zipfile

from tests.support import counts

EVERYTHING = "observer, day, time, quality, groups, spots, instrument"


def test_the_hdf_is_the_same_archive_as_the_csv_and_slunce(db, ceslopol, shared):
    assert counts(db.json("import", shared / "data/ceslopol/databaze.hdf")) == (17_307, 0, 0, 14)
    assert db.drawings(EVERYTHING) == ceslopol.drawings(EVERYTHING)
    assert counts(db.json("import", shared / "data/ceslopol/archive.csv")) == (0, 17_307, 0, 14)
    assert counts(db.json("import", shared / "data/slunce")) == (0, 0, 31, 0)
    assert db.one("SELECT count(*) FROM quarantine") == 14


def test_kanzelhoehe_and_aavso(db, shared):
    assert counts(db.json("import", shared / "data/kanzelhoehe/kh_spots.csv")) == (20_564, 0, 0, 0)
    assert counts(db.json("import", shared / "data/kanzelhoehe/kh_spots_comma_2020-08.csv")) == (161, 20_330, 234, 0)
    assert counts(db.json("import", shared / "data/aavso/2018-01.csv")) == (867, 0, 0, 0)


def test_every_usaf_row_is_in_a_drawing_or_a_finding(prepared, import_of_usaf, shared):
    db, path = prepared(import_of_usaf), shared / "data/usaf/usaf-1990-2017.zip"
    assert import_of_usaf.report["revised"] == 182
    with zipfile.ZipFile(path) as packed:
        rows = sum(len(line) > 10 for name in packed.namelist() for line in packed.read(name).splitlines())
    in_drawings = db.one("SELECT sum(groups) FROM drawings")
    repeated = db.one("SELECT count(*) FROM findings WHERE kind = 'repeated row'")
    quarantined = db.one("SELECT sum(coalesce((fields ->> 'groups')::integer, 1)) FROM quarantine")
    assert (repeated, in_drawings + repeated + quarantined) == (531, rows)


def test_the_group_archive(db, shared):
    db.ok("import", shared / "data/group-archive")
    assert db.rows("SELECT count(*), min(day)::text FROM drawings") == [(1_052_401, "1610-12-18")]
    assert db.one("SELECT count(*) FROM quarantine") == 26
    assert db.one("SELECT observer FROM drawings WHERE day = '1610-12-18'") == "HARRIOT, T., OXFORD"


def test_reference_series(db, shared):
    reports = db.json("import", shared / "data/reference")["files"]
    assert [report["revised"] for report in reports] == [0, 90, 0, 0, 0, 0, 0]
    changed = "SELECT day FROM core.reference_values GROUP BY series_id, day HAVING count(DISTINCT value) > 1"
    assert len(db.rows(changed)) == 66
    names = "f10.7 group-number silso silso-monthly silso-smoothed silso-yearly"
    assert {name for (name,) in db.rows("SELECT DISTINCT reference FROM reference_series")} == set(names.split())


def test_kislovodsk_and_penticton_need_no_option(db, shared):
    db.ok("import", shared / "data/kislovodsk", shared / "data/penticton", shared / "data/group-numbers")
    assert db.rows("SELECT count(*), sum(spots) FROM drawings") == [(23_022, 877_317)]
    assert db.rows("SELECT groups_north, spots_north, spots_south FROM drawings WHERE day = '1954-07-13'") == [
        (1, 6, 0)
    ]
    assert db.one("SELECT value FROM reference_series WHERE day = '2015-06-11'") == 144.2
    assert db.rows("SELECT DISTINCT quantity, period FROM reference_series WHERE reference LIKE 'gn%'") == [
        ("groups", "year")
    ]


def test_fujimori(db, shared):
    options = "--observer", "Fujimori", "--name-pattern", "{year}-{month}"
    db.ok("import", shared / "data/fujimori/japan-time.zip", *options, "--time-zone", "Asia/Tokyo")
    db.ok("import", shared / "data/fujimori/universal-time.zip", *options)
    assert 16_100 < db.one("SELECT count(*) FROM drawings") < 16_200
    assert db.one("SELECT count(*) FROM drawings WHERE day = '1954-06-30' AND time = '21:30'") == 1
    assert db.one("SELECT count(*) FROM findings WHERE kind = 'before midnight'") == 91


def test_seiryos_rows_of_groups(db, shared):
    path = shared / "data/seiryo/groups.zip"
    db.ok("import", path, "--observer", "Seiryo")
    assert db.rows("SELECT count(*), sum(groups), sum(spots) FROM drawings") == [(555, 1_227, 3_517)]
    assert db.rows("SELECT count(*), count(latitude), sum(spots) FROM sunspot_groups") == [(1_227, 1_225, 3_517)]
