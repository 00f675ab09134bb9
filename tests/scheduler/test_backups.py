from datetime import UTC, datetime, timedelta
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

import store.backups
from scheduler.backups import thinning


def test_a_backup_is_made_only_after_a_change_and_restores(released, once, new_client):
    folder = released.folder / "backups"
    once("--backups", folder)
    once("--backups", folder, next_slot=True)
    (first,) = folder.iterdir()
    released.load("Newcomer,1986-01-01,,,5,50")
    once("--backups", folder)
    (second,) = set(folder.iterdir()) - {first}
    copy = new_client()
    copy.ok("db", "restore", second)
    assert copy.drawings() == released.drawings()
    released.ok("accounts", "invite", "Dana", "--role", "digitiser")
    once("--backups", folder)
    assert len(list(folder.iterdir())) == 3


def test_thinning_leaves_what_is_not_this_archives(released, once):
    folder = released.folder / "backups"
    once("--backups", folder)
    (first,) = folder.iterdir()
    tags = first.name.split("Z")[1]
    ours = [released.write("", f"backups/sunspotdb-2001-01-01T0{hour}0000Z{tags}") for hour in range(5)]
    endings = ".zip", "-aaaaaaaa-bbbbbbbb.zip", f"{tags}.txt"
    foreign = [released.write("", f"backups/sunspotdb-2001-01-01T000000Z{ending}") for ending in endings]
    released.load("Newcomer,1986-01-01,,,5,50")
    once("--backups", folder)
    assert [path.exists() for path in ours] == [False, False, False, False, True]
    assert all(path.exists() for path in [first, *foreign])


def test_one_that_cannot_be_read_back_is_not_kept_and_is_a_failure(released, once, monkeypatch):
    is_whole, folder = store.backups.is_whole, released.folder / "backups"

    def on_a_bad_disk(path):
        content = bytearray(path.read_bytes())
        content[len(content) // 2] ^= 0xFF
        path.write_bytes(content)
        return is_whole(path)

    monkeypatch.setattr(store.backups, "is_whole", on_a_bad_disk)
    assert once("--backups", folder).code == 1
    assert ("could not be read back" in released.run("status").out, list(folder.iterdir())) == (True, [])
    monkeypatch.setattr(store.backups, "is_whole", is_whole)
    assert once("--backups", folder).code == 0
    released.ok("status")


def test_a_folder_takes_any_number_of_backups(db):
    db.ok("db", "backup", f"{db.folder}/nightly/")
    db.ok("db", "backup", db.folder / "nightly")
    assert [store.backups.is_whole(path) for path in (db.folder / "nightly").iterdir()] == [True, True]


@given(st.lists(st.integers(1, 24 * 90), min_size=1, max_size=120))
def test_thinning_keeps_the_newest_and_every_year_and_few_others(hours_between):
    now, kept, years = datetime(2020, 1, 1, tzinfo=UTC), {}, set()
    for hours in hours_between:
        now += timedelta(hours=hours)
        kept[Path(str(now))] = now
        years.add(now.year)
        for path in thinning.surplus(kept):
            del kept[path]
        assert now in kept.values()
    assert {time.year for time in kept.values()} == years
    assert len(kept) <= 3 + 7 + 4 + 12 + len(years)
