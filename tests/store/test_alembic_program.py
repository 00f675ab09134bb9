"""The real `alembic` program, in a copy of the checkout. A process is slow, so each test shows several things."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from store import migrate
from store.database import Database
from store.settings import Settings

PROJECT = Path(__file__).parents[2]
NEXT = f"{int(migrate.head()) + 1:04d}"

CHANGED_DECLARATIONS = """
from sqlalchemy import BigInteger, DefaultClause, Index, Text

from store.tables.columns import optional, rule

publishing.attempts.append_column(optional("host", Text, "Where it ran."))
publishing.attempts.append_constraint(rule("message_is_not_empty", "message <> ''"))
publishing.attempts.c.message.comment = "Reworded."
publishing.schedules.c.next_slot.nullable = True
publishing.withdrawals.c.author.server_default = DefaultClause("nobody")
archive.group_rows.c.line.type = BigInteger()
Index("attempts_by_source", publishing.attempts.c.source)
"""
DIFFERENCES = [
    "add_column",
    "message_is_not_empty",
    "modify_comment",
    "modify_nullable",
    "modify_default",
    "modify_type",
    "attempts_by_source",
]


@pytest.fixture
def checkout(tmp_path):
    copy = tmp_path / "a checkout"
    for folder in ("alembic", "sql", "store"):
        shutil.copytree(PROJECT / folder, copy / folder)
    for file in ("alembic.ini", "pyproject.toml"):
        shutil.copy(PROJECT / file, copy)
    return copy


def run(checkout, line, url="", succeeds=True):
    program, *arguments = line.split()
    process = subprocess.run(
        [shutil.which(program, path=Path(sys.executable).parent), *arguments],
        cwd=checkout,
        env=os.environ | {"SUNSPOTDB_URL": url},
        capture_output=True,
        text=True,
    )
    output = process.stdout + process.stderr
    assert (process.returncode == 0) == succeeds, output
    assert "Traceback" not in output
    return output


def test_check_passes_after_an_upgrade_whatever_else_the_keeper_has(checkout, new_client):
    db = new_client(like=None)
    db.ok("db", "upgrade")
    db.rows("CREATE TABLE notes (note text); CREATE SCHEMA mine; CREATE TABLE mine.runs (run_id text)")
    assert "No new upgrade operations" in run(checkout, "alembic check", db.url)


def test_changed_tables_fail_the_check_until_their_generated_revision_is_applied(checkout, db):
    with (checkout / "store/tables/__init__.py").open("a") as file:
        file.write(CHANGED_DECLARATIONS)
    complaint = run(checkout, "alembic check", db.url, succeeds=False)
    assert [difference for difference in DIFFERENCES if difference not in complaint] == []

    run(checkout, "alembic revision --autogenerate -m Changes", db.url)
    run(checkout, f"ruff check alembic/versions/{NEXT}_changes.py")
    run(checkout, f"ruff format --check alembic/versions/{NEXT}_changes.py")

    run(checkout, "alembic upgrade head", db.url)
    assert db.rows("SELECT version_num FROM core.alembic_version") == [(NEXT,)]
    run(checkout, "alembic check", db.url)


def test_upgrade_starts_the_embedded_server_backs_it_up_and_applies_the_views(checkout):
    run(checkout, "alembic upgrade 0001")
    run(checkout, "alembic upgrade head")
    database = Database(Settings.from_environment())
    with database.connection() as connection:
        assert connection.exec_driver_sql("SELECT count(*) FROM daily").scalar() == 0
    assert len(list(database.settings.home.glob("backups/schema-0001-*.zip"))) == 1


def test_history_leaves_an_empty_database_empty(checkout, new_client):
    db = new_client(like=None)
    assert "0001 -> 0002" in run(checkout, "alembic history", db.url)
    with db.database.connection() as connection:
        assert connection.exec_driver_sql("SELECT to_regnamespace('core')").scalar() is None


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("alembic check", "not a PostgreSQL URL"),
        ("alembic downgrade base", "only go forward"),
        ("alembic upgrade head --sql", "leave out the views"),
    ],
)
def test_refusals_are_in_plain_words(checkout, line, words):
    assert words in run(checkout, line, "nonsense", succeeds=False)
