"""Accounts for the site, in a schema that no role is granted."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.execute("CREATE SCHEMA desk")
    moment = sa.DateTime(timezone=True)
    op.create_table(
        "accounts",
        sa.Column("account_id", sa.Integer(), sa.Identity(), nullable=False, comment="The account's number."),
        sa.Column(
            "name", sa.Text(), nullable=False, comment="The name to sign in with, and the author of its changes."
        ),
        sa.Column("key", sa.Text(), nullable=False, comment="The name without case or spaces."),
        sa.Column("role", sa.Text(), nullable=False, comment="digitiser or researcher."),
        sa.Column("password_hash", sa.Text(), comment="By Argon2; NULL until an invitation is accepted."),
        sa.Column(
            "created_at", moment, server_default=sa.func.now(), nullable=False, comment="When it was first invited."
        ),
        sa.CheckConstraint("role IN ('digitiser', 'researcher')", name="role_is_known"),
        sa.PrimaryKeyConstraint("account_id", name="accounts_pkey"),
        sa.UniqueConstraint("key", name="accounts_key_key"),
        schema="desk",
        comment="The people who can sign in.",
    )
    of_tokens = {
        "invitations": "Links that set an account's password, once.",
        "sessions": "Browsers that are signed in.",
    }
    for table, comment in of_tokens.items():
        about_hash = "The token's SHA-256. The token itself is stored nowhere."
        op.create_table(
            table,
            sa.Column("token_hash", sa.LargeBinary(), nullable=False, comment=about_hash),
            sa.Column("account_id", sa.Integer(), nullable=False, comment="Whose it is."),
            sa.Column("expires_at", moment, nullable=False, comment="When it stops working."),
            sa.ForeignKeyConstraint(
                ["account_id"], ["desk.accounts.account_id"], name=f"{table}_account_id_fkey", ondelete="CASCADE"
            ),
            sa.PrimaryKeyConstraint("token_hash", name=f"{table}_pkey"),
            schema="desk",
            comment=comment,
        )
