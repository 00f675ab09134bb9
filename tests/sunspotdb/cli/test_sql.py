import pytest


def test_csv_has_a_header_iso_dates_and_empty_nulls(db):
    db.load("Dvořák,1610-12-18,,,3,")
    query = "SELECT day, observer, spots, -groups AS minus, '100%' AS share FROM drawings"
    assert db.ok("sql", query, "--csv").out == "day,observer,spots,minus,share\n1610-12-18,Dvořák,,-3,100%\n"
    assert db.json("sql", query) == [
        {"day": "1610-12-18", "observer": "Dvořák", "spots": None, "minus": -3, "share": "100%"}
    ]
    assert "1610-12-18  Dvořák" in db.ok("sql", query).out


@pytest.mark.parametrize(
    "query",
    [
        "CREATE TABLE made (a int)",
        "COMMIT; CREATE TABLE made (a int)",
        "SELECT 1 INTO made",
        "DO $$ BEGIN COMMIT; CREATE TABLE made (a int); END $$",
        "SET TRANSACTION READ WRITE; CREATE TABLE made (a int)",
        "COPY (SELECT 1) TO STDOUT",
        "SELEKT",
        "",
    ],
)
def test_only_queries_run(db, query):
    assert db.refused("sql", query).startswith("Error: ")
    assert db.one("SELECT to_regclass('made')") is None


def test_a_wrong_call_exits_with_2(cli):
    for call in (["sql"], ["compose", "--window", "0"], ["compose", "--method", "x"], ["compose", "--from", "May"]):
        assert cli(*call).code == 2
