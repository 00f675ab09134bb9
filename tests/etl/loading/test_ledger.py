import numpy as np

from etl.loading import ledger


def test_a_merged_spelling_stands_for_its_person(db):
    db.load("A,2018-01-01,,,1,1", "B,2018-01-02,,,1,1", "C,2018-01-03,,,1,1")
    db.ok("observers", "merge", "C", "A")
    with db.database.transaction() as connection:
        assert ledger.persons(connection, np.array([3.0, 2, 3, 1])).tolist() == [1, 2, 1, 1]
