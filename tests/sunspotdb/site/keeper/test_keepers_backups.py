import shutil
from pathlib import Path

from scheduler import attempts, backups, folders
from scheduler.backups import safety
from scheduler.backups.safety import BackupWarnings
from scheduler.cron import Cron
from store.database import Database
from store.settings import Settings
from tests.support import wait_for


def service_backs_up_to(db, folder):
    made = backups.keep_up(db.database, folder, backups.Upkeep()).made
    with db.database.transaction() as connection:
        attempts.check_in(connection, Cron("@daily"))
        safety.note_place(connection, Cron("@daily"), folder)
        folders.remember(connection, "backups", folder, [made.name])
    return made


def finished(keeper):
    return wait_for(lambda: "being made" not in (page := keeper.get("/keeper/backups").text) and page)


def test_a_backup_made_in_the_browser_restores_and_none_goes_to_a_vanished_folder(db, signed_in, new_client):
    db.load("Ann,2024-03-01,09:10,4,5,31")
    keeper, folder = signed_in(db, role="keeper"), db.folder / "disk"
    by_service = service_backs_up_to(db, folder)
    assert keeper.post("/keeper/backups", data={"folder": db.folder / "other"}).status_code == 303
    page = finished(keeper)
    [made] = set(folder.iterdir()) - {by_service}
    assert all(text in page for text in (str(folder), by_service.name, f"{made.name} is made", "On request"))
    shelf = folder / f"pictures-{by_service.name.split('-')[-2]}"
    shelf.mkdir()
    assert (shelf.name in page, shelf.name in keeper.get("/keeper/backups").text) == (False, True)
    restored = new_client(like=None)
    restored.ok("db", "restore", made)
    assert restored.drawings() == db.drawings()
    assert restored.rows("SELECT author, message FROM desk.acts") == [("Dana", "Asked for a backup.")]

    shutil.rmtree(folder)
    refused = keeper.post("/keeper/backups")
    assert (refused.status_code, "has vanished" in refused.text, folder.exists()) == (409, True, False)
    db.rows("UPDATE core.schedules SET machine = 'another'")
    assert "on the machine another" in keeper.post("/keeper/backups").text


def test_without_a_service_backups_are_said_to_be_off_and_a_failure_is_shown(db, signed_in):
    assert "Backups are off" in db.ok("status").out
    db.database.settings = Settings(db.folder, db.url)
    db.write("not a folder", "backups")
    keeper = signed_in(db, role="keeper")
    keeper.post("/keeper/backups")
    page = finished(keeper)
    assert "No backups are made by themselves" in page and "The backup failed" in page


def test_the_warning_lasts_while_backups_are_on_the_databases_disk(db):
    embedded = Database(Settings(db.folder / "home"))
    with db.database.transaction() as connection:
        attempts.check_in(connection, Cron("@daily"))
        safety.note_place(connection, Cron("@daily"), db.folder / "yet/to/be/made")
        assert safety.warning(connection, embedded).phrase is BackupWarnings.SAME_DISK
        if Path("/dev").is_mount():
            safety.note_place(connection, Cron("@daily"), Path("/dev/backups"))
            assert safety.warning(connection, embedded) is None
