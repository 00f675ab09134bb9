"""The north's part of each day of a series."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    for name in ("groups", "spots"):
        comment = f"The north's part of {name}; the rest is the south's. NULL if the day has no split."
        op.add_column("series", sa.Column(f"{name}_north", sa.Double(), comment=comment), schema="core")
    op.create_check_constraint(
        "north_is_part_of_the_total",
        "series",
        "groups_north BETWEEN 0 AND groups AND spots_north BETWEEN 0 AND spots",
        schema="core",
    )
