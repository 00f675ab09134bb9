"""The site's accounts, what they own and do, and the keeper's settings. Only the owner's login can read this schema."""

from typing import Any

from sqlalchemy import Column, DateTime, Index, LargeBinary, Table, Text
from sqlalchemy.dialects.postgresql import JSONB

from store.migrate import DESK_SCHEMA
from store.tables.columns import key, link, metadata, optional, required, rule, serial, timestamp


def desk_table(name: str, comment: str, *parts: Any) -> Table:
    return Table(name, metadata, *parts, comment=comment, schema=DESK_SCHEMA)


def _token_columns() -> list[Column[Any]]:
    return [
        key("token_hash", LargeBinary, "The token's SHA-256. The token itself is stored nowhere."),
        link("account_id", "desk.accounts.account_id", "Whose it is.", ondelete="CASCADE"),
        required("expires_at", DateTime(timezone=True), "When it stops working."),
    ]


accounts = desk_table(
    "accounts",
    "The people who can sign in.",
    serial("account_id", "The account's number."),
    required("name", Text, "The name to sign in with, and the author of its changes."),
    required("key", Text, "The name without case or spaces.", unique=True),
    required("role", Text, "keeper, digitiser or researcher."),
    optional("password_hash", Text, "By Argon2; NULL until an invitation is accepted."),
    timestamp("created_at", "When it was first invited."),
    rule("role_is_known", "role IN ('keeper', 'digitiser', 'researcher')"),
)
invitations = desk_table("invitations", "Links that set an account's password, once.", *_token_columns())
sessions = desk_table("sessions", "Browsers that are signed in.", *_token_columns())
owned_imports = desk_table(
    "owned_imports",
    "The imports that accounts made at the desk.",
    link("import_id", "core.changes.change_id", "The import.", primary_key=True),
    link("account_id", "desk.accounts.account_id", "Who made it.", ondelete="CASCADE"),
    Index("owned_imports_by_account", "account_id"),
)
sheet_turns = desk_table(
    "sheet_turns",
    "Who is typing which sheet, so that two people do not get the same.",
    link("scan_id", "core.scans.scan_id", "The sheet.", primary_key=True),
    link("account_id", "desk.accounts.account_id", "Who had it last.", ondelete="CASCADE"),
    required("held_until", DateTime(timezone=True), "When others can have it again."),
    optional("skipped_at", DateTime(timezone=True), "When somebody last skipped it, which puts it behind the others."),
)
network = desk_table(
    "network",
    "What the keeper has set for the network as a whole.",
    key("setting", Text, "Such as name or schedule."),
    required("value", JSONB, "Its value."),
)
acts = desk_table(
    "acts",
    "What keepers did in a browser.",
    serial("act_id", "The act's number."),
    timestamp("acted_at", "When it was done."),
    required("author", Text, "The name of the account."),
    required("message", Text, "What was done, in English."),
    optional("said", JSONB, "The phrase and the values of the message."),
)
