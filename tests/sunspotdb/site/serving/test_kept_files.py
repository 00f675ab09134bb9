import threading
from types import SimpleNamespace

from sunspotdb.exports import data_files
from sunspotdb.site import release_cache


def test_a_file_reads_only_the_tables_that_it_needs(db, site, monkeypatch):
    db.load(*(f"A,1610-12-{day:02},,,3," for day in range(1, 21)))
    db.ok("release")
    read, asked = data_files.read, []
    monkeypatch.setattr(data_files, "read", lambda *call: asked.append(list(call[2])) or read(*call))
    visitor = site(db)
    for name in ("CITATION.txt", "CITATION.cff", "NOTES.txt", "CREDITS.txt", "yearly.csv", "yearly.parquet"):
        assert visitor.get(f"/releases/1.0/files/{name}").status_code == 200
    assert visitor.get("/releases/1.0/files/nothing.csv").status_code == 404
    assert asked == [["yearly"]]


def test_one_result_does_not_wait_for_another():
    began, may_end = threading.Event(), threading.Event()

    @release_cache.kept(2)
    def result(_release, name):
        if name == "slow":
            began.set()
            may_end.wait(30)
        return name

    release = SimpleNamespace(record=SimpleNamespace(identity="one"))
    slow = threading.Thread(target=result, args=(release, "slow"))
    slow.start()
    began.wait(30)
    assert (result(release, "quick"), slow.is_alive()) == ("quick", True)
    may_end.set()
    slow.join()
