"""With months or observers across the top, one line of a file holds several drawings."""

WHY = "--reason", "checked"
MONTHS = "2018\nDay,Jan,Feb,Mar\n1,2/9,3/12,1/4\n2,{}\n3,1/1,1/2,1/3\n"
OF_THE_SECOND = "SELECT drawing_id, groups, spots FROM drawings WHERE extract(day FROM day) = 2 ORDER BY day"


def test_each_drawing_of_a_line_is_mended_and_replaced_on_its_own(db):
    def load(second, *options):
        db.run("import", db.write(MONTHS.format(second)), "--observer", "A", *options)

    load("2/7,4/2,5/3")
    february, _ = (row["finding_id"] for row in db.json("quarantine"))
    db.ok("mend", february, "--spots", 20, *WHY)
    before, changes = db.rows(OF_THE_SECOND), db.one("SELECT count(*) FROM changes")
    load("2/7,4/2,5/3")
    db.ok("reread")
    assert (db.rows(OF_THE_SECOND), db.one("SELECT count(*) FROM changes")) == (before, changes)
    assert len(db.json("quarantine")) == 1

    load("2/8,4/2,5/30", "--replace")
    after = db.rows(OF_THE_SECOND)
    assert [tuple(row[1:]) for row in after] == [(2, 8), (4, 20), (5, 30)]
    assert [row[0] for row in after[:2]] == [row[0] for row in before]
    assert db.json("quarantine") == []


def test_parting_two_observers_of_one_line_releases_the_row_that_waited(db):
    db.load("Ann,2018-01-01,,3,1,1", "Anna,2018-01-02,,3,1,1", name="earlier.csv")
    db.ok("observers", "merge", "Anna", "Ann")
    db.run("import", db.write("date,Ann,Anna,Bob\n2018-02-01,2/9,3/12,1/4\n"))
    assert len(db.json("quarantine")) == 1
    db.ok("observers", "part", "Anna")
    assert db.json("quarantine") == []
    assert [
        tuple(row) for row in db.rows("SELECT observer, groups FROM drawings WHERE day = '2018-02-01' ORDER BY 1")
    ] == [("Ann", 2), ("Anna", 3), ("Bob", 1)]
