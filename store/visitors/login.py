"""The visitors' login. It is a login of its own, since a query can undo a `SET ROLE`."""

import re
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psycopg
from psycopg import sql
from sqlalchemy import Connection, text

from store import roles
from store.connections import locks, session
from store.connections.driver import database_name, driver
from store.database import Database
from store.embedded import client
from store.errors import SunspotError
from store.files import atomic
from store.visitors import views
from store.visitors.answers import QueryError
from store.visitors.wording import QueryRefusals, SqlOffReasons

# Functions that visitors must not have. Every login has them through PUBLIC, even in a transaction that only reads.
_FUNCTIONS = (
    "pg_(try_)?advisory_.*|pg_sleep.*",  # They hold locks or a turn.
    "pg_terminate_backend|pg_cancel_backend|pg_stat_get_activity|pg_stat_get_backend_.*",  # Other visitors' sessions.
    "pg_logical_emit_message|pg_notify|lo_.*|loread|lowrite",  # They write.
    ".*_to_xml.*|ts_stat|ts_rewrite",  # They run text as a query.
    "current_setting|pg_show_all_settings",  # Settings hold paths.
    "set_config",  # It could change the encoding, lift a limit, or have the server report a setting of any length.
    # They turn a number into a login's name, which is often a digitiser's.
    "pg_get_userbyid|pg_describe_object|pg_identify_object.*|makeaclitem|acldefault|(array|record|domain)_in",
)
_CATALOGUES = "pg_roles", "pg_user", "pg_group", "pg_user_mappings", "pg_prepared_xacts"  # They list logins.
# A cast to this type names a login too, and no right governs it. The other pattern is a name written in escapes.
_NAMES_A_LOGIN = re.compile(r'regrole|U&"', re.IGNORECASE)
_USABLE = text("""
    SELECT 'EXECUTE ON FUNCTION ' || oid::regprocedure FROM pg_proc
    WHERE pronamespace = 'pg_catalog'::regnamespace AND proname ~ :functions
      AND has_function_privilege(:role, oid, 'EXECUTE')
    UNION ALL
    SELECT 'SELECT ON ' || name FROM unnest(CAST(:catalogues AS text[])) AS name
    WHERE has_table_privilege(:role, name, 'SELECT')
""")
_OTHER_RIGHTS = text("""
    SELECT 'SELECT ON ' || c.oid::regclass FROM pg_class c
    WHERE c.relnamespace::regnamespace::text NOT IN ('pg_catalog', 'information_schema', :schema)
      AND c.relkind IN ('r', 'v', 'm', 'p', 'f') AND has_schema_privilege(:role, c.relnamespace, 'USAGE')
      AND has_any_column_privilege(:role, c.oid, 'SELECT')
      AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = c.oid AND deptype = 'e')
    UNION ALL
    SELECT 'membership of ' || roleid::regrole FROM pg_auth_members WHERE pg_get_userbyid(member) = :role
""")
# Kept in the database, so that all processes agree on it; outside `core`, so that no researcher or backup has it.
_PASSWORD = """
    CREATE SCHEMA IF NOT EXISTS visitor_login;
    CREATE TABLE IF NOT EXISTS visitor_login.password AS SELECT gen_random_uuid()::text AS password
"""
_SET_UP = """
    ALTER ROLE {login} LOGIN NOSUPERUSER NOCREATEDB NOCREATEROLE NOREPLICATION PASSWORD {secret};
    ALTER ROLE {login} SET temp_file_limit = '100MB';
    ALTER ROLE {login} SET log_min_messages = panic;  -- Statements, durations and errors all rank below that.
    ALTER ROLE {login} SET default_transaction_read_only = on;
    GRANT CONNECT ON DATABASE {database} TO {login};
    GRANT USAGE ON SCHEMA {schema}, public TO {login};
    GRANT SELECT ON ALL TABLES IN SCHEMA {schema} TO {login};
    REVOKE EXECUTE ON ALL FUNCTIONS IN SCHEMA {schema} FROM PUBLIC;
    GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA {schema} TO {login}
"""
_SETTINGS = f"""
    SET TRANSACTION READ ONLY; SET LOCAL search_path = {views.SCHEMA}, public;
    SET LOCAL work_mem = '32MB'; SET LOCAL max_parallel_workers_per_gather = 0
"""
_CONNECTION = {"connect_timeout": "10", "client_encoding": "utf8", "application_name": "sunspotdb visitor"}
_IS_SUPERUSER = text("SHOW is_superuser")
_RELOAD_ACCESS_RULES = text("SELECT pg_reload_conf()")
_AT_WORK = text("SELECT application_name FROM pg_stat_activity WHERE usename = :name AND state = 'active'")
_RELOAD_PAUSES = 0.1, 0.4  # Seconds. The server reads new access rules in its own time.


class SqlOffError(SunspotError):
    """Visitors cannot be given SQL safely. `reason` is fit for their eyes; the whole message is for the keeper's."""

    def __init__(self, reason: str, advice: str) -> None:
        self.reason = reason
        super().__init__(f"{self.reason} {advice}")


class StaleError(SunspotError):
    """The visitors' views are not the ones that were prepared."""


@dataclass(frozen=True)
class Login:
    name: str
    password: str = field(repr=False)
    stamp: str

    def connect(self, database: Database) -> psycopg.Connection[Any]:
        """A new connection, inside a transaction that only reads."""
        url = database.url(login={"user": self.name, "password": self.password, **_CONNECTION})
        connection = client.connect(url) if database.server else psycopg.connect(url)
        try:
            if prelude := session.set_up(connection).prelude:
                connection.execute(prelude)
            connection.execute(_SETTINGS)
            if connection.execute(views.STAMP).fetchone() != (self.stamp,):
                raise StaleError("The visitors' views have changed.")
        except BaseException:
            connection.close()
            raise
        return connection


def label(connection: psycopg.Connection[Any], name: str) -> None:
    """Give the transaction's server process a name, by which `labels_at_work` knows it."""
    connection.execute(sql.SQL("SET LOCAL application_name = {}").format(name))


def labels_at_work(database: Database, login: Login) -> set[str]:
    with database.connection() as connection:
        return set(connection.scalars(_AT_WORK, {"name": login.name}))


def refuse_names_of_logins(query: str) -> None:
    if found := _NAMES_A_LOGIN.search(query):
        raise QueryError(QueryRefusals.NAMES_LOGINS(word=found[0]))


def prepare(database: Database) -> Login:
    """Make the login and its views, and prove that it connects. All of it can be done again."""
    with database.transaction() as connection:
        if connection.scalar(_IS_SUPERUSER) != "on":
            raise SqlOffError(
                SqlOffReasons.NO_SUPERUSER(),
                "Give `serve` a superuser's login in SUNSPOTDB_URL.",
            )
        locks.hold(connection, locks.Lock.MIGRATION)
        login = _create(connection, views.create(connection))
        _revoke_from_public(connection)
        _check(connection, login.name)
        if database.server:
            _admit_to_socket(connection, database.server.data / "pg_hba.conf", login.name)
    _try_out(database, login)
    return login


def _create(connection: Connection, stamp: str) -> Login:
    raw, name = driver(connection), roles.ensure_role(connection, "visitor")
    raw.execute(_PASSWORD)
    [(password,)] = raw.execute("SELECT password FROM visitor_login.password")
    words = {
        "login": sql.Identifier(name),
        "database": sql.Identifier(database_name(raw)),
        "schema": sql.Identifier(views.SCHEMA),
        "secret": raw.pgconn.encrypt_password(password.encode(), name.encode(), b"scram-sha-256").decode(),
    }
    raw.execute(sql.SQL(_SET_UP).format(**words))
    return Login(name, password, stamp)


def _risky_rights(connection: Connection, role: str) -> list[str]:
    wanted = {"role": role, "functions": f"^({'|'.join(_FUNCTIONS)})$", "catalogues": list(_CATALOGUES)}
    return list(connection.scalars(_USABLE, wanted))


def _revoke_from_public(connection: Connection) -> None:
    """Take risky functions and catalogues from PUBLIC, in this database. Its owner, our roles and monitors keep them."""
    trusted = ["pg_database_owner", "pg_monitor", *(roles.ensure_role(connection, kind) for kind in roles.ROLES)]
    grantees = sql.SQL(", ").join(map(sql.Identifier, trusted))
    # pg_database_owner stands in for PUBLIC: it has what PUBLIC has, or had until an earlier call.
    for right in _risky_rights(connection, "pg_database_owner"):
        statement = sql.SQL("REVOKE {0} FROM PUBLIC; GRANT {0} TO {1}").format(sql.SQL(right), grantees)
        driver(connection).execute(statement)


def _check(connection: Connection, name: str) -> None:
    """Refuse if the login has more rights than it should. A revoke that fails only warns, and others may have granted."""
    others = connection.scalars(_OTHER_RIGHTS, {"role": name, "schema": views.SCHEMA}).all()
    if rights := [*others, *_risky_rights(connection, name)]:
        raise SqlOffError(
            SqlOffReasons.TOO_MANY_RIGHTS(),
            f"Revoke from {name} and from PUBLIC: {'; '.join(rights[:5])}.",
        )


def _admit_to_socket(connection: Connection, rules: Path, name: str) -> None:
    """Let the login use the embedded server's socket, which admits only the owner. A TCP port would take a restart."""
    rule, present = f"local all {name} scram-sha-256\n", rules.read_text()
    if sys.platform != "win32" and rule not in present:
        with atomic.staging(rules) as unfinished:
            unfinished.write_text(f"{present.rstrip()}\n{rule}")
            atomic.put_in_place(unfinished, rules)
    connection.execute(_RELOAD_ACCESS_RULES)


def _try_out(database: Database, login: Login) -> None:
    for pause in (0, *_RELOAD_PAUSES):
        time.sleep(pause)
        try:
            login.connect(database).close()
        except psycopg.OperationalError as error:
            cause = str(error).splitlines()[0]
        else:
            return
    with database.connection():  # Raises if the whole server is away, which is no reason to stay off.
        raise SqlOffError(
            SqlOffReasons.NOT_LET_IN(),
            f"Let {login.name} connect with a password, in pg_hba.conf and in any pooler ({cause}).",
        )
