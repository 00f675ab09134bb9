"""Messages to the keeper, the service's troubles, and a new try for a held slot."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "services",
        sa.Column("cron", sa.Text(), nullable=False, comment="The expression and its time zone."),
        sa.Column("poll", sa.Interval(), nullable=False, comment="How often it looks for work."),
        sa.Column(
            "started_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("now()"),
            nullable=False,
            comment="When it started.",
        ),
        sa.PrimaryKeyConstraint("cron", name=op.f("services_pkey")),
        schema="core",
        comment="Schedules whose scheduler has started and not signed off, so that silence is a failure.",
    )
    op.create_table(
        "troubles",
        sa.Column("subject", sa.Text(), nullable=False, comment="What is in trouble, such as the inbox."),
        sa.Column("message", sa.Text(), nullable=False, comment="What is wrong, in words."),
        sa.PrimaryKeyConstraint("subject", name=op.f("troubles_pkey")),
        schema="core",
        comment="What was wrong at the scheduler's last look, where only it can see that.",
    )
    op.create_table(
        "messages",
        sa.Column(
            "message_id", sa.Integer(), sa.Identity(always=False), nullable=False, comment="The message's number."
        ),
        sa.Column(
            "kind",
            sa.Text(),
            nullable=False,
            comment="release, withdrawal, refusal, repair, hold, failure or recovery; start is never sent.",
        ),
        sa.Column(
            "subject",
            sa.Text(),
            nullable=False,
            comment="What it is about: a version, an attempt's number, or what is in trouble.",
        ),
        sa.Column("body", sa.Text(), nullable=False, comment="What it says."),
        sa.Column(
            "noted_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("now()"),
            nullable=False,
            comment="When the scheduler noticed it.",
        ),
        sa.Column(
            "reached",
            sa.ARRAY(sa.Integer()),
            nullable=False,
            comment="The addresses that took it, by their place in SUNSPOTDB_NOTIFY.",
        ),
        sa.Column("error", sa.Text(), nullable=True, comment="Why the last try to send it failed."),
        sa.Column(
            "settled_at", sa.DateTime(timezone=True), nullable=True, comment="When no address was left to send it to."
        ),
        sa.CheckConstraint(
            "kind IN ('release', 'withdrawal', 'refusal', 'repair', 'hold', 'failure', 'recovery', 'start')",
            name="message_kind_is_known",
        ),
        sa.PrimaryKeyConstraint("message_id", name=op.f("messages_pkey")),
        schema="core",
        comment="Messages to the keeper, sent or still to send. The addresses are secret, and are stored nowhere.",
    )
    op.create_index("messages_by_subject", "messages", ["kind", "subject"], schema="core")
    op.execute("DROP INDEX core.a_slot_runs_once")
    op.execute("CREATE UNIQUE INDEX a_slot_runs_once ON core.attempts (slot) WHERE outcome NOT IN ('failed', 'held')")
