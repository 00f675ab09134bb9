"""Real processes, asked to stop. No file is blamed, and nothing stays behind."""

import os
import signal
import sys
import time
from contextlib import suppress

import pandas as pd
import psutil
import pytest

from store.files import atomic
from tests.support import wait_for
from tests.test_faults import caught_at

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends Unix signals")


def frozen_parser(process):
    """The command's parsing process, held still so that the signal is sure to find it at work."""
    while process.poll() is None:
        for child in psutil.Process(process.pid).children():
            with suppress(psutil.NoSuchProcess):
                if "etl.files.binary" in child.cmdline():
                    child.suspend()
                    return child
        time.sleep(0.01)
    pytest.fail(process.log.read_text())


@pytest.fixture
def workbook(tmp_path):
    path = tmp_path / "inbox" / "log.xlsx"
    path.parent.mkdir()
    pd.DataFrame({"observer": ["A"], "date": ["2018-01-01"], "groups": [1], "spots": [2]}).to_excel(path, index=False)
    os.utime(path, (0, 0))
    return path


def test_signals_to_the_services_group_do_not_make_a_good_file_damaged(db, spawn, workbook):
    service = spawn("schedule", "--cron", "@daily", "--inbox", workbook.parent, SUNSPOTDB_URL=db.url)
    parser = frozen_parser(service)
    for stop in (signal.SIGINT, signal.SIGTERM):
        os.killpg(service.pid, stop)
    parser.resume()
    assert service.wait(30) == 0
    assert "damaged" not in service.log.read_text()
    assert db.drawings() == [("A", "2018-01-01", 1, 2)]


def test_a_stopped_import_takes_its_parser_with_it(db, spawn, workbook):
    process = spawn("import", workbook, SUNSPOTDB_URL=db.url)
    parser = frozen_parser(process)
    process.terminate()
    assert process.wait(30) == 128 + signal.SIGTERM
    assert not parser.is_running()
    assert "damaged" not in process.log.read_text()


def test_a_stopped_backup_leaves_nothing_and_the_next_clears_up_after_a_killed_one(db, spawn):
    folder = db.folder / "backups"

    def backing_up(name):
        return caught_at(db, "LOCK core.series", lambda: spawn("db", "backup", folder / name, SUNSPOTDB_URL=db.url))

    with backing_up("monday.zip") as process:
        process.terminate()
        assert process.wait(30) == 128 + signal.SIGTERM
    assert list(folder.iterdir()) == []
    with backing_up("tuesday.zip") as process:
        wait_for(lambda: list(folder.glob(".*/tuesday.zip")))
        with atomic.staging(folder / "another"):
            pass
        process.kill()
        process.wait()
    assert len(list(folder.glob(".tuesday*"))) == 1
    db.ok("db", "backup", folder / "wednesday.zip")
    assert [path.name for path in folder.iterdir()] == ["wednesday.zip"]


def test_a_stopped_export_leaves_nothing_hidden(released, spawn):
    folder = released.folder / "exports"
    folder.mkdir()
    process = spawn("export", "1.0", "--out", folder / "out", SUNSPOTDB_URL=released.url)
    while process.poll() is None and not any(folder.iterdir()):
        pass
    process.terminate()
    process.wait(30)
    assert list(folder.glob(".*")) == []


def test_what_was_left_under_a_pid_that_is_in_use_again_is_cleared(tmp_path):
    left = tmp_path / "out" / f".old.unfinished-{os.getppid()}"
    left.mkdir(parents=True)
    (left / ".in-use").touch()
    with atomic.staging(left.with_name("one")) as one, atomic.staging(left.with_name("two")):
        assert one.parent.exists()
    assert list(left.parent.iterdir()) == []
