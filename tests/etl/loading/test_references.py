from datetime import date, timedelta

import pytest

from etl.importing import import_paths
from etl.options import ImportOptions

VALUES = [50 + day % 17 for day in range(60)]


def load(db, values, title="R", **options):
    rows = [f"{date(2015, 1, 1) + timedelta(day)},{value}" for day, value in enumerate(values)]
    path = db.write("\n".join([f"date,{title}", *rows]))
    [report] = import_paths(db.database, [path], ImportOptions(**{"series": "mine"} | options))
    return report


@pytest.mark.parametrize(
    ("stored", "values", "title", "told"),
    [
        (VALUES, [30, 31, 31], "R", "2015-01-01 is 30 here and 50 there"),
        ([0] * 60, [30, 36, 42], "R", "well above"),
        (VALUES, [value + 1 for value in VALUES], "R", "60 of the 60"),
        (VALUES, [*VALUES, 4], "groups", "numbers of groups"),
    ],
)
def test_a_file_that_seems_another_series_is_asked_about_and_both_answers_work(db, stored, values, title, told):
    load(db, stored)
    asked = load(db, values, title)
    assert told in asked.refused
    assert [value for (value,) in db.rows("SELECT value FROM reference_series ORDER BY day")] == stored
    rewrite, apart = (answer.options for answer in asked.answers)
    assert load(db, values, title, **apart).added == len(values)
    rewritten = load(db, values, title, **rewrite)
    assert rewritten.added + rewritten.revised > 0
    assert load(db, values, title).refused is None


def test_a_small_mend_passes(db):
    load(db, VALUES)
    assert load(db, [500, 5, 520, 530, *VALUES[4:]]).revised == 4
    assert load(db, [55]).revised == 1


def test_provisional_values_are_revised_without_a_question_but_not_rescaled(db):
    def silso(factor, final):
        rows = [f"2015;01;{day:02};2015.{day:03};{round(factor * (90 + day))};5.0;20;{final}" for day in range(1, 31)]
        path = db.write("\n".join(rows), "SN_d_tot_V2.0.csv")
        return next(iter(import_paths(db.database, [path], ImportOptions())))

    silso(1, 0)
    assert "well below" in silso(0.6, 1).refused
    assert silso(1.12, 1).revised == 30


def test_an_undone_series_takes_other_values_without_a_question(db):
    db.ok("undo", load(db, VALUES).import_id)
    assert load(db, [2 * value for value in VALUES]).added == 60


@pytest.mark.parametrize(
    ("other", "kind"),
    [
        ("date,groups\n1985-01-02,3\n1985-01-03,4\n", ("groups", "day")),
        ("year,month,R\n1985,1,3\n1985,2,4\n", ("sunspot_number", "month")),
    ],
)
def test_the_name_of_an_undone_series_is_free_for_another_quantity_or_period(released, other, kind):
    db, kinds = released, "SELECT DISTINCT quantity, period FROM reference_series"
    second = "import", db.write(other, "other.csv"), "--series", "mine"
    first = load(db, VALUES)
    db.refused(*second)
    db.ok("undo", first.import_id)
    [file] = db.json(*second)["files"]
    assert db.rows(kinds) == [kind]
    assert db.rows("SELECT theirs FROM compare_with('mine')") == [(3,), (4,)]
    assert db.json("reread")["files"] == []
    assert load(db, VALUES).refused
    db.ok("verify", "1.0")

    db.ok("undo", file["import_id"])
    assert load(db, VALUES).added == len(VALUES)
    assert db.rows(kinds) == [("sunspot_number", "day")]
    assert db.one("SELECT count(*) FROM core.reference_series") == 2
