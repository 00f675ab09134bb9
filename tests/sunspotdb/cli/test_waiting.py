"""What needs a person, at a terminal."""

BAD_TIME, BAD_ROW = "Ann,2020-02-04,27:99,,1,6", "Ann,2020-02-02,,,3,2"


def numbers(db, *command):
    return [row["finding_id"] for row in db.json(*command)]


def test_a_warning_is_listed_with_its_drawing_until_it_is_dismissed(db):
    db.load(BAD_TIME)
    db.load(BAD_TIME.replace("Ann", "Bob"), name="bob.csv")
    [warning] = db.json("warnings", "--import", 1)
    assert (warning["source"], warning["line"], warning["drawing_id"]) == ("log.csv", 2, 1)
    assert "27:99" in db.ok("warnings").out
    before = db.drawings()
    db.ok("dismiss", warning["finding_id"], "--reason", "the time is lost")
    [other] = numbers(db, "warnings")
    db.ok("mend", other, "--dismiss", "--reason", "this one too")
    assert (db.json("warnings"), db.drawings()) == ([], before)
    assert "neither a warning that waits" in db.refused("dismiss", other, "--reason", "again")


def test_warnings_and_rows_are_dismissed_together_or_not_at_all(db):
    db.load(BAD_TIME, BAD_ROW)
    both = [*numbers(db, "warnings"), *numbers(db, "quarantine")]
    assert sorted(both) == numbers(db, "findings", 1)
    db.refused("dismiss", *both, 99, "--reason", "one too many")
    assert db.run("dismiss", 2**31, "--reason", "too large").code == 2
    assert [*numbers(db, "warnings"), *numbers(db, "quarantine")] == both
    db.ok("dismiss", *both, *both, "--reason", "looked at")
    assert db.json("warnings") == db.json("quarantine") == db.json("slips") == []
    assert "no import 7" in db.refused("findings", 7)
