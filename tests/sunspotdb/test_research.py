import subprocess
from pathlib import Path

import pandas as pd
import pytest

import sunspotdb
from store.embedded import programs
from tests.support import small_network

PROJECT = Path(__file__).parents[2]


def test_each_research_question_has_an_answer(released):
    released.load_truth(small_network())
    totals = small_network().table()
    halves = totals.assign(groups_north=totals.groups, groups_south=0, spots_north=totals.spots, spots_south=0)
    released.ok("import", released.write(halves.to_csv(index=False), "halves.csv"))
    groups = "A,1990-05-06,N12,3", "A,1990-05-06,S9,1"
    released.load(*groups, header="observer,date,lat,spots", name="groups.csv", options=["--rows", "groups"])
    released.ok("release")
    questions = sorted((PROJECT / "sql/questions").glob("*.sql"))
    assert len(questions) == 14
    for question in questions:
        answer = released.frame(question.read_text())
        assert answer.notna().all(axis=1).any(), question.name
    compared = sunspotdb.connect(released.url).compare_with("silso")
    assert (compared.ours_rescaled * compared.theirs).sum() == pytest.approx((compared.theirs**2).sum())


def test_the_explanation_of_a_day_adds_up_to_its_value(released):
    sums = released.frame("""
        SELECT d.groups, d.spots, sum(e.weight_groups * e.k_groups * e.groups) AS g,
               sum(e.weight_spots * e.k_spots * e.spots) AS f, min(e.source) AS source
        FROM daily d, explain_day(d.day) e WHERE extract(day FROM d.day) = 1 GROUP BY d.day, d.groups, d.spots""")
    assert len(sums) > 30
    assert (sums[["g", "f"]].round().to_numpy() == sums[["groups", "spots"]].to_numpy()).all()
    assert set(sums.source) == {"network.csv"}


def test_time_scales(db):
    assert db.one("SELECT decimal_year('2020-12-31')") == pytest.approx(2020 + 365.5 / 366)
    assert db.rows("SELECT floor(carrington_rotation(day)) FROM unnest('{1853-11-10,2003-02-21}'::date[]) day") == [
        (1,),
        (2000,),
    ]


def test_the_python_api_and_other_clients(released):
    archive = sunspotdb.connect(released.url)
    daily = archive.daily("1.0")
    assert daily.day.dtype == "datetime64[s]"
    assert archive.yearly().days.sum() == archive.monthly().days.sum() == len(daily)
    assert len(archive.smoothed()) == len(archive.monthly()) - 12
    assert set(archive.coefficients().observer) == set(archive.drawings().observer)
    assert archive.explain_day(daily.day[0].date()).weight_groups.sum() == pytest.approx(1)
    assert archive.query("SELECT %s::date AS day", ["1610-12-18"]).day[0].year == 1610
    with pytest.raises(sunspotdb.SunspotError, match=r"no release 9\.9"):
        archive.daily("9.9")
    assert released.database.url(password=False) == released.ok("db", "url").out.strip()


def test_psql_and_pandas_take_the_url(cli):
    url = cli("db", "url").out.strip()
    assert "sunspot_number" in pd.read_sql("SELECT * FROM daily", url)
    assert (
        subprocess.check_output([programs.binaries() / "psql", url, "-Atc", "SELECT count(*) FROM daily"]).strip()
        == b"0"
    )


def test_the_data_dictionary_is_current(db):
    assert db.ok("db", "dictionary").out == (PROJECT / "docs/dictionary.md").read_text(encoding="utf-8")


def test_our_aggregates_of_silsos_days_are_silsos(db, shared):
    db.ok("import", *sorted((shared / "data/reference").glob("SN_*.csv")))
    db.rows("""
        INSERT INTO core.runs (change_id, method, algorithm, recipe, parameters, software, drawings_digest, notices)
        VALUES (1, 'given', 1, '{}', '{}', '', '', '[]');
        INSERT INTO core.series (run_id, day, groups, spots, observers)
        SELECT 1, day, 0, value, 1 FROM reference_series WHERE reference = 'silso'""")
    for reference, periods in (("silso-monthly", 174 * 12), ("silso-smoothed", 174 * 12), ("silso-yearly", 174)):
        query = "SELECT count(*), max(abs(ours - theirs)) FROM compare_run_with(1, %s) WHERE day BETWEEN %s AND %s"
        [(compared, worst)] = db.rows(query, reference, "1850-01-01", "2023-12-31")
        assert compared == periods
        assert worst <= 0.1
