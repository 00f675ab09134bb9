"""The guides' examples, run word for word."""

import logging
import re
import shlex
import subprocess
import threading
from pathlib import Path

import pytest

from etl.pictures import simulated
from store.connections import locks
from tests.support import COMMAND, small_network, wait_for

PROJECT = Path(__file__).parents[1]
PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]


def follow(db, page, monkeypatch):
    monkeypatch.chdir(db.folder)
    monkeypatch.setenv("SUNSPOTDB_URL", db.url)
    blocks = re.findall(r"```(\w+)\n(.*?)```", (PROJECT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    for language, text in blocks:
        if language == "csv":
            db.write(text)
        elif language == "python":
            exec(text, {})
        for call in (shlex.split(line, comments=True) for line in text.splitlines() if language == "sh"):
            assert call[0] == "sunspotdb"
            if call[1] == "schedule":  # It takes over the process's signals.
                subprocess.run([*COMMAND, *call[1:]], check=True)
            else:
                db.ok(*call[1:])


def test_the_digitisers_guide(db, monkeypatch):
    db.write(simulated.sheet(0).jpeg, "sheets/undated.jpg")
    follow(db, "terminal.md", monkeypatch)
    assert db.drawings("day::text, spots") == [
        ("2018-02-27", 14),
        ("2018-02-28", 11),
        ("2018-03-01", 9),
        ("2018-03-03", 14),
    ]
    assert db.one("SELECT count(latitude) FROM sunspot_groups") == 3


def test_the_keepers_guide(db, monkeypatch):
    db.load_network(small_network())
    for page in ("keepers.md", "service.md", "database.md"):
        follow(db, page, monkeypatch)
    assert db.rows("SELECT version, method FROM releases") == [("1.0", "joint")]
    assert (db.folder / "releases/1.0/report/index.html").exists()


def test_the_page_on_releases(db, monkeypatch):
    db.load_network(small_network())
    db.ok("observers", "rename", "Simulated observer 03", "Anna")
    follow(db, "releases.md", monkeypatch)
    assert db.rows("SELECT version, is_latest FROM releases ORDER BY 1") == [("1.0", True), ("2.0", False)]
    assert db.one("SELECT count(*) FROM observer_facts") == 2


def test_the_page_for_bad_days(released, monkeypatch):
    released.ok("withdraw", 501, "--reason", "a test")
    released.ok("release")
    follow(released, "bad-days.md", monkeypatch)
    assert released.one("SELECT version FROM releases WHERE is_latest") == "1.2"


def test_the_commands_of_the_unit_file(db, monkeypatch):
    db.load("Ann,2024-03-01,09:10,4,5,31")
    monkeypatch.chdir(db.folder)
    monkeypatch.setattr(logging.root, "handlers", [])
    guide = (PROJECT / "docs/keepers.md").read_text(encoding="utf-8").replace("/mnt/", "")
    start, stop = map(shlex.split, re.findall(r"^Exec\w+=\S+/sunspotdb (.*)", guide, re.MULTILINE))

    def stop_after_a_backup():
        try:
            wait_for(lambda: list(db.folder.glob("backups/*.zip")))
        finally:
            locks.stop_waiting.set()

    threading.Thread(target=stop_after_a_backup, daemon=True).start()
    db.ok(*start, "--port", 0)
    db.ok(*stop)
    assert len(list(db.folder.glob("backups/*.zip"))) == 1


def test_the_researchers_guide(released, monkeypatch):
    released.load_truth(small_network())
    follow(released, "researchers.md", monkeypatch)
    assert (released.folder / "version-1.0/CITATION.txt").exists()


def test_the_page_on_publishing(released, monkeypatch):
    follow(released, "publishing.md", monkeypatch)
    assert (released.folder / "deposit/composite-sunspot-number-1.1.zip").exists()


def test_the_page_of_studies(ceslopol, shared, monkeypatch):
    (ceslopol.folder / "SN_d_tot_V2.0.csv").symlink_to(shared / "data/reference/SN_d_tot_V2.0.csv")
    follow(ceslopol, "studies.md", monkeypatch)
    assert (ceslopol.folder / "reference.png").exists()


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"
