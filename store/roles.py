"""Logins for researchers and digitisers. What each may do is in `sql/views/80_grants.sql`."""

from psycopg import sql
from sqlalchemy import Connection, text

from store.driver import driver
from store.errors import SunspotError

ROLES = "researcher", "digitiser"
_SHORTEST_PASSWORD = 8
_LONGEST_NAME = 63  # Bytes; PostgreSQL would cut off the rest.
_MEMBERSHIPS = text("""
    SELECT ARRAY(SELECT roleid::regrole::text FROM pg_auth_members WHERE member = r.oid AND NOT admin_option
                 AND pg_get_userbyid(roleid) IN (core.role_name('researcher'), core.role_name('digitiser')))
    FROM pg_roles r WHERE rolname = :name
""")


def add_login(connection: Connection, name: str, role: str, password: str, timeout: int) -> None:
    if not 0 < len(name.encode()) <= _LONGEST_NAME:
        raise SunspotError(f"A login's name needs 1 to {_LONGEST_NAME} bytes.")
    if len(password) < _SHORTEST_PASSWORD:
        raise SunspotError(f"The password needs at least {_SHORTEST_PASSWORD} characters. Type it, or pipe it in.")
    raw = driver(connection)
    groups = {each: connection.scalar(text("SELECT core.role_name(:role)"), {"role": each}) for each in ROLES}
    for group in groups.values():
        if not raw.execute("SELECT FROM pg_roles WHERE rolname = %s", [group]).rowcount:
            raw.execute(sql.SQL("CREATE ROLE {}").format(sql.Identifier(group)))
    raw.execute("SELECT core.grant_to_roles()")

    reads_only = role == "researcher"
    words = {
        "login": sql.Identifier(name),
        "group": sql.Identifier(groups[role]),
        "groups": sql.SQL(", ").join(map(sql.Identifier, groups.values())),
        "database": sql.Identifier(raw.info.dbname),
        # Hashed here, so that the server never sees or logs the password.
        "secret": raw.pgconn.encrypt_password(password.encode(), name.encode(), b"scram-sha-256").decode(),
        "timeout": f"{timeout if reads_only else 0}s",
        "reads_only": reads_only,
    }
    for statement in (
        "REVOKE {groups} FROM {login}" if _is_ours(connection, name) else "CREATE ROLE {login}",
        "ALTER ROLE {login} LOGIN PASSWORD {secret}",
        "GRANT {group} TO {login}",
        "ALTER ROLE {login} IN DATABASE {database} SET statement_timeout = {timeout}",
        "ALTER ROLE {login} IN DATABASE {database} SET default_transaction_read_only = {reads_only}",
    ):
        raw.execute(sql.SQL(statement).format(**words))


def remove_login(connection: Connection, name: str) -> None:
    if not _is_ours(connection, name):
        raise SunspotError(f"There is no login {name!r}.")
    driver(connection).execute(sql.SQL("DROP ROLE {}").format(sql.Identifier(name)))


def _is_ours(connection: Connection, name: str) -> bool:
    memberships = connection.scalar(_MEMBERSHIPS, {"name": name})
    if memberships == []:
        raise SunspotError(f"The server has a login {name!r} that is not of this database's making. It is left alone.")
    return memberships is not None
