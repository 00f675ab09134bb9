from etl.archive.registry import Names


def test_a_merged_spelling_stands_for_its_person(db):
    db.load("A,2018-01-01,,,1,1", "B,2018-01-02,,,1,1", "C,2018-01-03,,,1,1")
    db.ok("observers", "merge", "C", "A")
    with db.database.transaction() as connection:
        names = Names(connection)
        assert [names.person(spelling) for spelling in (3, 2, 3, 1)] == [1, 2, 1, 1]
        assert (names.spellings_at(3, change_id=1), names.spellings_at(3, change_id=2)) == ((), {1, 3})
