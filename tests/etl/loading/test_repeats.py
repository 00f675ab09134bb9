from etl.loading import repeats
from tests.support import HEADER, counts


def test_repeats_past_the_limit_are_counted_in_one_note(db, monkeypatch):
    monkeypatch.setattr(repeats, "MOST_REPEATS_NAMED", 2)
    assert counts(db.load(*["A,2018-01-01,10:00,,3,12"] * 6)) == (1, 5, 0, 0)
    assert db.rows("SELECT line FROM findings ORDER BY line") == [(3,), (4,), (None,)]
    assert db.one("SELECT message FROM findings WHERE line IS NULL").startswith("3 more rows")


def test_a_file_with_too_many_conflicts_is_refused_whole(db, monkeypatch):
    monkeypatch.setattr(repeats, "MOST_CONFLICTS", 2)
    rows = [f"A,2018-01-01,10:00,,3,{spots}" for spots in range(10, 14)]
    outcome = db.run("import", db.write("\n".join([HEADER, *rows])))
    assert "line 3: more than 2 rows contradict" in " ".join((outcome.out + outcome.err).split())
    assert db.one("SELECT count(*) FROM imports") == 0
    assert counts(db.load(*rows[:3])) == (1, 0, 0, 2)
