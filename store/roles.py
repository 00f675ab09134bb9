"""Logins for researchers and digitisers. What each may do is in `sql/views/80_grants.sql`."""

from contextlib import suppress

from psycopg import errors, sql
from sqlalchemy import Connection, text

from store.connections.driver import database_name, driver
from store.errors import SunspotError

ROLES = "researcher", "digitiser"
_SHORTEST_PASSWORD = 8
_LONGEST_NAME = 63  # Bytes; PostgreSQL would cut off the rest.
_MEMBERSHIPS = text("""
    SELECT ARRAY(SELECT roleid::regrole::text FROM pg_auth_members WHERE member = r.oid AND NOT admin_option
                 AND pg_get_userbyid(roleid) IN (core.role_name('researcher'), core.role_name('digitiser')))
    FROM pg_roles r WHERE rolname = :name
""")
_GRANTS = text("""
    SELECT pg_get_userbyid(roleid), pg_get_userbyid(grantor) FROM pg_auth_members
    WHERE pg_get_userbyid(member) = :name AND pg_get_userbyid(roleid) = ANY (:groups)
""")
# By its own rights, or by those of any role that it may become.
_CAN_WRITE = text("""
    SELECT EXISTS (
        SELECT FROM pg_roles r, pg_class c
        WHERE pg_has_role(:name, r.oid, 'MEMBER') AND c.relnamespace = 'core'::regnamespace AND c.relkind IN ('r', 'v')
          AND has_table_privilege(r.oid, c.oid, 'INSERT, UPDATE, DELETE, TRUNCATE'))
""")
_ROLE_NAME = text("SELECT core.role_name(:kind)")
_EXISTS = text("SELECT EXISTS (SELECT FROM pg_roles WHERE rolname = :name)")
_CREATE = sql.SQL("CREATE ROLE {}")
_GRANT_TO_ROLES = text("SELECT core.grant_to_roles()")
_SET_UP_LOGIN = (
    "ALTER ROLE {login} LOGIN PASSWORD {secret}",
    "GRANT {group} TO {login}",
    "ALTER ROLE {login} IN DATABASE {database} SET statement_timeout = {timeout}",
    "ALTER ROLE {login} IN DATABASE {database} SET default_transaction_read_only = {reads_only}",
)
_IS_MEMBER = text("SELECT pg_has_role(:name, 'USAGE')")
_END_SESSIONS = text("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE usename = :name")


def ensure_role(connection: Connection, kind: str) -> str:
    """The name of this database's role for researchers, digitisers or visitors. It is created if it is missing."""
    name = str(connection.scalar(_ROLE_NAME, {"kind": kind}))
    if not connection.scalar(_EXISTS, {"name": name}):
        driver(connection).execute(_CREATE.format(sql.Identifier(name)))
    return name


def add_login(connection: Connection, name: str, role: str, password: str, timeout: int) -> None:
    """Create a login, or change its role and password. `timeout` is a researcher's longest query, in seconds."""
    if not 0 < len(name.encode()) <= _LONGEST_NAME:
        raise SunspotError(f"A login's name needs 1 to {_LONGEST_NAME} bytes.")
    if len(password) < _SHORTEST_PASSWORD:
        raise SunspotError(f"The password needs at least {_SHORTEST_PASSWORD} characters. Type it, or pipe it in.")
    raw = driver(connection)
    groups = {each: ensure_role(connection, each) for each in ROLES}
    connection.execute(_GRANT_TO_ROLES)

    reads_only = role == "researcher"
    words = {
        "login": sql.Identifier(name),
        "group": sql.Identifier(groups[role]),
        "database": sql.Identifier(database_name(raw)),
        # Hashed here, so that the server never sees or logs the password.
        "secret": raw.pgconn.encrypt_password(password.encode(), name.encode(), b"scram-sha-256").decode(),
        "timeout": f"{timeout if reads_only else 0}s",
        "reads_only": reads_only,
    }
    if _is_ours(connection, name):
        _revoke_memberships(connection, name, [group for each, group in groups.items() if each != role])
    else:
        raw.execute(_CREATE.format(sql.Identifier(name)))
    for statement in _SET_UP_LOGIN:
        raw.execute(sql.SQL(statement).format(**words))
    if reads_only and connection.scalar(_CAN_WRITE, {"name": name}):
        raise SunspotError(
            f"{name!r} would still be able to change the archive, by a right that another login granted. "
            "Have that login or a superuser revoke it, or use `db remove-user` first. Nothing was changed."
        )


def remove_login(connection: Connection, name: str) -> None:
    """Remove a login, and end its sessions. This commits on the way, so that no new session can begin."""
    if not _is_ours(connection, name):
        raise SunspotError(f"There is no login {name!r}.")
    raw, login = driver(connection), sql.Identifier(name)
    raw.execute(sql.SQL("ALTER ROLE {} NOLOGIN").format(login))
    raw.execute("COMMIT AND CHAIN")
    if not connection.scalar(_IS_MEMBER, {"name": name}):
        raw.execute(sql.SQL("GRANT {} TO CURRENT_USER").format(login))  # Only its members may end its sessions.
    connection.execute(_END_SESSIONS, {"name": name})
    raw.execute(sql.SQL("DROP ROLE {}").format(login))


def _revoke_memberships(connection: Connection, name: str, groups: list[str]) -> None:
    """Take a login out of these roles, as far as we may. From PostgreSQL 16 on, each grantor's grant is separate."""
    raw = driver(connection)
    for group, grantor in connection.execute(_GRANTS, {"name": name, "groups": groups}).all():
        statement = sql.SQL("REVOKE {} FROM {}").format(sql.Identifier(group), sql.Identifier(name))
        if raw.info.server_version >= 160_000:
            statement += sql.SQL(" GRANTED BY {}").format(sql.Identifier(grantor))
        with suppress(errors.InsufficientPrivilege), connection.begin_nested():
            raw.execute(statement)


def _is_ours(connection: Connection, name: str) -> bool:
    """Whether `add_login` made this login. False if there is none of the name; another's login raises."""
    memberships = connection.scalar(_MEMBERSHIPS, {"name": name})
    if memberships == []:
        raise SunspotError(f"The server has a login {name!r} that is not of this database's making. It is left alone.")
    return memberships is not None
