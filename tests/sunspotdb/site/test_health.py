from scheduler import troubles
from store.database import Database
from store.settings import Settings
from sunspotdb.site import Options, create_app


def test_a_healthy_archive_gives_200_and_what_status_gives(released, site):
    answer, status = site(released).get("/health"), released.json("status")
    assert (answer.status_code, answer.headers["Cache-Control"]) == (200, "no-store")
    shared_keys = "failures", "version", "released_at", "next_run", "scheduler_seen_at"
    assert answer.json == {"ok": True} | {key: status[key] for key in shared_keys}
    assert answer.json["version"] == "1.0"


def test_a_failure_gives_503_and_its_kind_but_not_its_words(db, site):
    visitor = site(db)
    assert visitor.get("/health").status_code == 200
    with db.database.transaction() as connection:
        troubles.record(connection, troubles.Subject.BACKUPS, "/mnt/private is full")
    answer = visitor.get("/health")
    assert db.run("status").code == 1
    assert (answer.status_code, answer.json["ok"], answer.json["failures"]) == (503, False, ["backups"])
    assert "private" not in answer.text


def test_a_missing_database_is_no_healthy_empty_one(tmp_path):
    visitor = create_app(Database(Settings(tmp_path / "mistyped")), Options()).test_client()
    answer = visitor.get("/health")
    assert (answer.status_code, answer.json["failures"]) == (503, ["database"])
    assert "mistyped" not in answer.text
    assert not (tmp_path / "mistyped").exists()
