"""How each release is exported and cited, and the folders that releases go to."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import JSONB

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    for column in (
        sa.Column(
            "export_format",
            sa.Integer(),
            nullable=False,
            server_default="1",
            comment="Which files and columns its export has.",
        ),
        sa.Column(
            "citation",
            JSONB(),
            nullable=False,
            server_default="{}",
            comment="Its creators, contact, licence and DOI, where set.",
        ),
    ):
        op.add_column("releases", column, schema="core")
    op.create_table(
        "citation_settings",
        sa.Column("setting_id", sa.Integer(), sa.Identity(), primary_key=True, comment="Rises with each setting."),
        sa.Column(
            "citation", JSONB(), nullable=False, comment="The publisher, creators, contact, licence and reserved DOI."
        ),
        sa.Column("author", sa.Text(), nullable=False, comment="Who set them."),
        sa.Column(
            "set_at",
            sa.DateTime(timezone=True),
            nullable=False,
            server_default=sa.func.now(),
            comment="When they were set.",
        ),
        schema="core",
        comment="How releases are to be cited. The last row is in force.",
    )
    op.create_table(
        "release_folders",
        sa.Column("path", sa.Text(), primary_key=True, comment="The folder, on the scheduler's machine."),
        sa.Column(
            "chosen_at",
            sa.DateTime(timezone=True),
            nullable=False,
            server_default=sa.func.now(),
            comment="When a scheduler last turned to it.",
        ),
        schema="core",
        comment="The folders that releases were published in. The one chosen last is in use.",
    )
