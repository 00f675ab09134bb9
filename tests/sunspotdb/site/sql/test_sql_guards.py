"""Whatever a visitor types, the archive's work goes on and its secrets keep."""

import html
import re
import secrets
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import psycopg
import pytest

from scheduler.messages import runaways
from store import migrate, roles
from store.accounts import Account
from store.database import Database
from store.settings import Settings
from store.visitors import Runaway, Visitors, answers, turns, views
from store.visitors.answers import Limits, QueryError
from store.visitors.login import SqlOffError
from sunspotdb.site import Options, create_app
from sunspotdb.site.sql import querying
from tests.support import small_network, wait_for

ENDLESS = "SELECT count(*) FROM daily RIGHT JOIN (SELECT generate_series(1, 1e12)) n ON true"
BRIEF = Limits(rows=10, megabytes=1, seconds=0.3)
RUNNING = """SELECT FROM pg_stat_activity
             WHERE datname = current_database() AND usename LIKE 'visitor%' AND query LIKE 'DO%'"""


def ask(visitor, query):
    return visitor.get("/sql", query_string={"q": query, "format": "json"})


def refusal(visitor, query):
    answer = ask(visitor, query)
    assert answer.status_code == 400, (query, answer.text)
    return answer.json["error"]


def as_owner(db, statement):
    with psycopg.connect(db.url, autocommit=True) as owner:
        owner.execute(statement)


def load(db, name="log.csv"):
    return db.write("observer,date,groups,spots\nAnn,2001-03-28,5,40\nAnn,2001-03-29,hushed,1\n", name)


@pytest.fixture
def visitor(db, site):
    return site(db, public_sql=True)


def test_a_visitor_cannot_become_the_owner(db, visitor):
    assert ask(visitor, "SELECT current_user::text AS who").json["rows"] == [{"who": f"visitor_of_{db.database.name}"}]
    for name, value in {"role": db.one("SELECT user::text"), "client_encoding": "SJIS", "work_mem": "1TB"}.items():
        assert "permission denied" in refusal(visitor, f"SELECT set_config('{name}', '{value}', false), 'ソ'")


def test_functions_that_lock_signal_write_or_run_text_are_denied(visitor):
    for call in (
        "pg_advisory_lock(1610, 2)",
        "pg_try_advisory_xact_lock_shared(1)",
        "pg_sleep(0)",
        "pg_terminate_backend(pg_backend_pid())",
        "pg_cancel_backend(pg_backend_pid())",
        "query FROM pg_stat_activity",
        "pg_stat_get_backend_activity(1)",
        "pg_logical_emit_message(false, 'a', 'b')",
        "pg_notify('a', 'b')",
        "lo_create(0)",
        "query_to_xml('SELECT 1', true, true, '')",
        "ts_stat('SELECT 1')",
        "ts_rewrite('a'::tsquery, 'SELECT 1')",
    ):
        assert "permission denied" in refusal(visitor, f"SELECT {call}")


def test_only_one_query_that_reads_is_taken(visitor):
    assert "syntax error" in refusal(visitor, "DO $$ BEGIN NULL; EXCEPTION WHEN query_canceled THEN NULL; END $$")
    assert "multiple commands" in refusal(visitor, "SELECT 1; COMMIT; SELECT 2")
    for query in ("LOCK daily", "SELECT 1 INTO TEMP t", "WITH d AS (DELETE FROM runs RETURNING 1) TABLE d"):
        refusal(visitor, query)


def test_a_query_ends_in_time_even_without_the_servers_timeout(db, monkeypatch):
    visitors = Visitors(db.database)
    with pytest.raises(QueryError, match="timeout"):
        visitors.ask(ENDLESS, BRIEF)

    describe = answers._describe

    def with_no_timeout_in_the_server(connection, query):
        connection.execute("SET statement_timeout = 0")
        return describe(connection, query)

    monkeypatch.setattr(answers, "_describe", with_no_timeout_in_the_server)
    with pytest.raises(QueryError, match="timeout"):
        visitors.ask(ENDLESS, BRIEF)


def test_a_second_stranger_is_told_to_wait_while_imports_and_migrations_go_on(db, visitor, site):
    of_another_site = site(db, public_sql=True)
    assert ask(visitor, "SELECT 1").status_code == ask(of_another_site, "SELECT 1").status_code == 200
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(ask, visitor.application.test_client(), ENDLESS)
        while not db.rows(RUNNING):
            assert not slow.done()
            time.sleep(0.02)
        for second in (ask(visitor, "SELECT 1"), ask(of_another_site, "SELECT 1")):
            assert (second.status_code, second.headers["Retry-After"]) == (429, "2")
        db.run("import", load(db))
        with db.database.transaction() as connection:
            connection.exec_driver_sql("SET LOCAL lock_timeout = '10s'")
            migrate.apply_views(connection)
        assert "timeout" in slow.result().json["error"]
    assert ask(visitor, "SELECT spots FROM drawings").json["rows"] == [{"spots": 40}]


def test_a_long_value_is_cut_by_the_server_and_temporary_files_have_a_limit(db):
    visitors = Visitors(db.database)
    answer = visitors.ask("SELECT repeat(repeat('x', 1000), 20000)", querying.FILE)
    assert len(answer.lines[0]) < answers.LONGEST_VALUE + 10
    assert "Long values are cut" in answer.cut
    spilling = "WITH w AS MATERIALIZED (SELECT repeat('x', 2000) || generate_series(1, 1e5)) SELECT count(*) FROM w"
    with pytest.raises(QueryError, match="temp_file_limit"):
        visitors.ask(spilling, Limits(rows=1, megabytes=1, seconds=30))


def test_an_error_or_a_notice_is_cut_before_it_leaves_the_server(db):
    login, notices = Visitors(db.database).prepare(), []
    for cast in ("int", "regclass"):
        with closing(login.connect(db.database)) as connection:
            connection.add_notice_handler(notices.append)
            with pytest.raises(QueryError, match="aaaa") as refused:
                answers.answer(connection, f"SELECT repeat('a', 100000)::{cast}", querying.PAGE)
            assert len(refused.value.__context__.pgresult.error_message) < 2000
    assert not notices


def test_a_runaway_keeps_its_turn_until_it_ends_and_the_keeper_is_told(db, signed_in, monkeypatch):
    dana = signed_in(db, public_sql=True)
    stranger, answer, may_end = dana.application.test_client(), answers.answer, threading.Event()

    def deaf(*arguments):
        may_end.wait(30)
        return answer(*arguments)

    with monkeypatch.context() as patched:
        patched.setattr(answers, "answer", deaf)
        patched.setattr("store.visitors.GRACE", -querying.PAGE.seconds)
        assert "timeout" in refusal(stranger, "SELECT 'runaway'")
    assert (ask(stranger, "SELECT 1").status_code, ask(dana, "SELECT 1").status_code) == (429, 200)
    may_end.set()
    wait_for(lambda: ask(stranger, "SELECT 1").status_code == 200)
    with db.database.transaction() as connection:
        runaways.note(connection, Runaway("SELECT 'another on the same day'", None))
    assert "SELECT 'runaway'" in db.one("SELECT string_agg(body, '') FROM core.messages WHERE kind = 'runaway'")
    assert db.one("SELECT count(*) FROM core.messages WHERE kind = 'runaway'") == 1


def test_each_account_has_one_turn_and_accounts_have_two_in_all(monkeypatch):
    monkeypatch.setattr(turns, "_PATIENCE", 0)
    limit, (ann, bob, cy) = turns.Turns(), (Account(number, "", "researcher") for number in range(3))
    for running, refused in ([ann], ann), ([ann, bob, None], cy):
        with ExitStack() as held:
            for account in running:
                held.enter_context(limit.taken(account))
            with pytest.raises(turns.BusyError), limit.taken(refused):
                pass


def test_new_tables_and_views_are_not_readable(db, visitor):
    assert ask(visitor, "SELECT 1").status_code == 200
    as_owner(db, "CREATE TABLE core.new (a text); CREATE VIEW newer AS TABLE core.new; SELECT core.grant_to_roles()")
    querying.prepare(visitor.application)
    for name in ("core.new", "newer"):
        assert "permission denied" in refusal(visitor, f"TABLE {name}")


def test_visitors_see_no_digitiser_no_raw_line_and_no_folder(db, visitor, monkeypatch):
    monkeypatch.setenv("SUNSPOTDB_AUTHOR", "hushed")
    db.run("import", load(db, "hushed/log.csv").parent)
    db.ok("import", db.write(small_network().table().to_csv(index=False), "more/hushed/log.csv").parent)
    db.ok("correct", "1", "--spots", "41", "--reason", "hushed")
    db.ok("release", "--override", "hushed")
    assert db.one("SELECT source FROM drawings WHERE drawing_id = 1") == "hushed/log.csv"
    for name in (*views.VIEWS, "drawings_at(9)", "explain_day('2001-03-28')"):
        answer = ask(visitor, f"TABLE {name}" if name in views.VIEWS else f"SELECT * FROM {name}")
        assert (answer.status_code, "hushed" in answer.text) == (200, False), name
    answer = visitor.get("/questions/11_largest_disagreement?format=json")
    assert {row["source"] for row in answer.json["rows"]} == {"log.csv"}
    assert '"log.csv"' in refusal(visitor, "SELECT source::integer FROM drawings")
    for name in (
        *("changes", "findings", "quarantine", "attempts", "messages", "public.releases", "public.drawings_at(9)"),
        *("core.source_files", "visitor_login.password", "pg_roles", "pg_user", "pg_get_userbyid(10)", "pg_settings"),
    ):
        assert "permission denied" in refusal(visitor, f"SELECT * FROM {name}")
    assert "logins" in refusal(visitor, "SELECT 10::RegRole")


def test_researchers_and_digitisers_keep_what_they_had(db, visitor):
    assert ask(visitor, "SELECT 1").status_code == 200
    for role in roles.ROLES:
        name = f"{role}_{secrets.token_hex(4)}"
        with db.database.transaction() as connection:
            roles.add_login(connection, name, role, "long enough", 60)
        url = db.database.url(login={"user": name, "password": "long enough"})
        with psycopg.connect(url) as own:
            own.execute(
                "SELECT pg_sleep(0), current_setting('work_mem') FROM pg_stat_activity, pg_roles, pg_tables LIMIT 1"
            )
            with pytest.raises(psycopg.errors.InsufficientPrivilege):
                own.execute("TABLE visitor_login.password")
        with db.database.transaction() as connection:
            roles.remove_login(connection, name)


def test_two_sites_share_the_login(db):
    first, second = Visitors(db.database), Visitors(db.database)
    login = first.prepare()
    second.prepare()
    login.connect(db.database).close()


def test_the_site_recovers_after_a_restore_and_its_backups_restore_elsewhere(db, visitor, new_client, site, tmp_path):
    db.run("import", load(db))
    assert ask(visitor, "SELECT 1").status_code == 200
    db.ok("db", "backup", tmp_path / "backup.zip")
    other = new_client()
    others_visitor = site(other, public_sql=True)
    assert ask(others_visitor, "SELECT spots FROM drawings").json["rows"] == []
    other.ok("db", "restore", tmp_path / "backup.zip")
    assert ask(others_visitor, "SELECT spots FROM drawings").json["rows"] == [{"spots": 40}]


def test_it_stays_off_if_someone_has_granted_more(db, visitor):
    as_owner(db, "GRANT SELECT ON changes TO PUBLIC")
    with pytest.raises(SqlOffError, match="SELECT ON changes"):
        querying.prepare(visitor.application)
    assert ask(visitor, "SELECT 1").status_code == 403


def test_it_stays_off_for_an_owner_who_is_no_superuser(cluster, tmp_path):
    database, owner = cluster.create(), f"owner_{secrets.token_hex(4)}"
    cluster.execute(f"CREATE ROLE {owner} LOGIN CREATEROLE PASSWORD 'secret'")
    cluster.execute(f"ALTER DATABASE {database.name} OWNER TO {owner}")
    url = database.url(login={"user": owner, "password": "secret"})
    visitor = create_app(Database(Settings(tmp_path, url)), Options(public_sql=True)).test_client()
    try:
        page = visitor.get("/sql")
        assert (page.status_code, "no superuser" in page.text) == (403, True)
        assert visitor.get("/questions/09_seeing_by_season").status_code == 200
    finally:
        cluster.drop(database)
        cluster.execute(f"DROP ROLE {owner}")


def test_it_works_on_the_embedded_servers_socket_and_after_a_restart_and_leaves_nothing_in_its_log(tmp_path):
    database = Database(Settings(tmp_path / "home"))
    visitor = create_app(database, Options(public_sql=True)).test_client()
    for _ in range(2):
        assert ask(visitor, "SELECT count(*) FROM drawings").json["rows"] == [{"count": 0}]
        assert "hushed" in refusal(visitor, "SELECT 'hushed'::int")
        database.server.stop()
    assert "hushed" not in (database.server.data / "server.log").read_text()


def test_a_long_query_is_posted_and_so_are_its_downloads(visitor):
    query = f"SELECT 41 + 1 AS \"<a>\", '$$ % {{}} \\' AS odd -- {'ソ' * 19_000}"
    page = visitor.post("/sql", data={"q": query}).text
    assert ">42<" in page and "sql?q=" not in page
    kept = html.unescape(re.search(r'type="hidden" name="q" value="(.*?)"', page)[1])
    csv, json = (visitor.post(f"/sql{to}", data={"q": kept}) for to in re.findall(r'formaction="(.*?)"', page))
    assert "42," in csv.text
    assert json.json["rows"] == [{"<a>": 42, "odd": "$$ % {} \\"}]
    assert "/sql?q=SELECT+1&amp;format=csv" in visitor.post("/sql", data={"q": "SELECT 1"}).text
    assert visitor.post("/sql", data={"q": "SELECT 1\0"}).status_code == 400
