import pytest

ROW = "novak,2020-02-01,,,1,5"


@pytest.mark.parametrize("new", ["Jan Novák", "Novák", "Novak"])
def test_files_with_either_name_match_a_renamed_observer(db, new):
    db.load(ROW)
    db.ok("observers", "rename", "novak", new)
    assert db.load(ROW, f"{new},2020-02-02,,,1,6", name="more.csv")["added"] == 1
    assert db.rows("SELECT observer, drawings, aliases FROM observers") == [(new, 2, ["novak"])]
    assert db.one("SELECT subject FROM changes WHERE kind = 'rename'") == f"novak to {new}"
    db.ok("correct", new, "2020-02-01", "--spots", 7, "--reason", "counted again")


def test_a_rename_joins_no_two_people(db):
    db.load(ROW, "Ann,2020-02-01,,,1,5")
    assert "observers merge" in db.refused("observers", "rename", "novak", "ANN")
    assert "already" in db.refused("observers", "rename", "novak", "novak")
    db.refused("observers", "rename", "novak", " ")


def test_names_that_differ_in_case_alone_are_never_parted(db):
    db.load(ROW, "Ann,2020-02-02,,,1,5")
    db.ok("observers", "rename", "novak", "Novak")
    db.refused("observers", "part", "novak")
    db.ok("observers", "merge", "Novak", "Ann")
    db.ok("observers", "part", "Novak")
    assert db.drawings("observer") == [("Novak",), ("Ann",)]
