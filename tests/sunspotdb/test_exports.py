import hashlib

import frictionless
import pandas as pd

from tests.support import contents


def test_an_export_is_valid_complete_and_the_same_for_ever(released):
    db, first = released, released.folder / "first"
    db.ok("export", "1.0", "--out", first)
    files = contents(first)
    report = frictionless.validate(first / "datapackage.json")
    assert report.valid, report.flatten(["message"])
    sums = dict(line.split("  ")[::-1] for line in files["SHA256SUMS"].decode().splitlines())
    assert sums == {name: hashlib.sha256(files[name]).hexdigest() for name in files if name != "SHA256SUMS"}
    assert b"Simulated observer 01" in files["CREDITS.txt"]
    daily = pd.read_csv(first / "daily.csv")
    pd.testing.assert_frame_equal(
        daily, pd.read_parquet(first / "daily.parquet").astype({"day": str}), check_dtype=False
    )

    db.ok("observers", "merge", "Simulated observer 01", "Simulated observer 04")
    db.ok("release", "--override", "a test", "--publisher", "A club")
    db.ok("withdraw-release", "1.0", "--reason", "a test")
    db.ok("export", "1.0", "--out", db.folder / "again")
    assert contents(db.folder / "again") == files
    assert "nothing is overwritten" in db.refused("export", "1.1", "--out", first)
    db.ok("export", "latest", "--out", db.folder / "next")
    assert "observers were joined" in (db.folder / "next/NOTES.txt").read_text()
    assert "merge of Simulated observer 01 into" in db.ok("diff", "1.0", "1.1").out
    assert (db.folder / "next/CITATION.txt").read_text().startswith("A club (")


def test_a_spotless_day_is_0_and_a_missing_one_never_is(db):
    days = [f"1610-12-{day:02}" for day in range(1, 32) if day != 18] + [f"1611-02-{day:02}" for day in range(1, 3)]
    db.load(*(f"=A,{day},,,3,12" for day in days), "=A,1611-03-01,,,0,0")
    db.ok("release")
    db.ok("export", "1.0", "--out", db.folder / "out")
    files = {name: content.decode(errors="replace") for name, content in contents(db.folder / "out").items()}
    assert db.rows("SELECT day::text, sunspot_number FROM daily WHERE sunspot_number = 0") == [("1611-03-01", 0)]
    assert db.rows("SELECT month::text, sunspot_number, days FROM monthly ORDER BY 1") == [
        ("1610-12-01", 42, 30),
        ("1611-02-01", 42, 2),
        ("1611-03-01", 0, 1),
    ]
    assert db.rows("SELECT year, sunspot_number FROM yearly ORDER BY 1") == [(1610, 42), (1611, 28)]
    assert db.rows("SELECT FROM smoothed") == []
    assert "1610-12-18" not in files["daily.csv"]
    assert files["daily.csv"].endswith(",0.0,0.0,0.0,,,,1,,,,,,,,,,,False\n")
    assert not [name for name in files if "_hem_" in name]
    assert "1610;12;18;1610.963;  -1; -1.0;   0;1\n" in files["silso/SN_d_tot_V1.0.csv"]
    assert files["silso/SN_d_tot_V1.0.txt"].endswith("1611  3 01 1611.163    0  -1.0    1  \n")
    assert "1611;01;1611.042;  -1.0; -1.0;    0;1\n" in files["silso/SN_m_tot_V1.0.csv"]
    assert files["silso/SN_y_tot_V1.0.csv"].startswith("1610.5;  42.0; -1.0;    30;1\n")
    assert ",'=A," in files["coefficients.csv"]
