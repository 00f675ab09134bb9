"""Hemispheres."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

HALVES_ADD_UP = """
ALTER TABLE core.drawing_revisions ADD CONSTRAINT halves_of_{0}_add_up CHECK (
    num_nonnulls({0}_north, {0}_south) = 0 OR ({0}_north >= 0 AND {0}_south >= 0 AND {0}_north + {0}_south = {0}) IS TRUE)
"""
QUANTITIES = """
ALTER TABLE core.reference_series DROP CONSTRAINT quantity_is_known, ADD CONSTRAINT quantity_is_known
    CHECK (quantity IN ('sunspot_number', 'sunspot_number_north', 'sunspot_number_south', 'groups', 'other'));
COMMENT ON COLUMN core.reference_series.quantity IS
    'sunspot_number, sunspot_number_north, sunspot_number_south, groups or other.';
"""
GUARD_SINGLE_GROUPS = """
CREATE TRIGGER refuse BEFORE UPDATE OR DELETE OR TRUNCATE ON core.single_groups
    FOR EACH STATEMENT EXECUTE FUNCTION core.refuse();
CREATE TRIGGER require_open_change AFTER INSERT ON core.single_groups REFERENCING NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION core.require_open_change();
"""
# A function's columns cannot change, and dropping it would take researchers' views along. So it is moved aside.
SET_DRAWINGS_AT_ASIDE = """
DO $$ BEGIN
    IF to_regprocedure('public.drawings_at(integer)') IS NOT NULL THEN
        ALTER FUNCTION public.drawings_at(integer) RENAME TO former_drawings_at;
        ALTER FUNCTION public.former_drawings_at(integer) SET SCHEMA core;
    END IF;
END $$
"""


def upgrade() -> None:
    hemispheres()
    single_groups()


def hemispheres() -> None:
    for table in ("drawing_revisions", "statements"):
        for total in ("groups", "spots"):
            for half in ("north", "south"):
                comment = f"The {total} in the {half}ern hemisphere, if known."
                op.add_column(table, sa.Column(f"{total}_{half}", sa.SmallInteger(), comment=comment), schema="core")
        comment = "A checksum of its single groups, which names them in single_groups."
        op.add_column(table, sa.Column("group_set", sa.Integer(), comment=comment), schema="core")
    for total in ("groups", "spots"):
        op.execute(HALVES_ADD_UP.format(total))
    op.execute(QUANTITIES)
    op.execute(SET_DRAWINGS_AT_ASIDE)


def single_groups() -> None:
    keys = {
        "drawing_id": "The drawing.",
        "group_set": "The checksum of the set that the group belongs to.",
        "number": "Its place in the set.",
        "change_id": "The change that stored it. A trigger checks it for all rows at once.",
        "origin_id": "The import whose file has it.",
    }
    op.create_table(
        "single_groups",
        *(sa.Column(name, sa.Integer(), nullable=False, comment=comment) for name, comment in keys.items()),
        sa.Column("line", sa.Integer(), nullable=False, comment="The line of that file."),
        sa.Column("spots", sa.Integer(), comment="Its number of spots."),
        sa.Column("latitude", sa.Double(), comment="Degrees, north positive."),
        sa.Column(
            "central_meridian_distance", sa.Double(), comment="Degrees from the central meridian, west positive."
        ),
        sa.Column("area", sa.Double(), comment="Millionths of the hemisphere."),
        sa.Column("hemisphere", sa.Text(), comment="north or south."),
        sa.Column("group_class", sa.Text(), comment="Its Zurich or McIntosh class."),
        sa.Column("region", sa.Text(), comment="Its region's number."),
        sa.Column("sheet", sa.Text(), comment="The sheet of the workbook."),
        sa.CheckConstraint("latitude BETWEEN -90 AND 90", name="latitude_is_on_the_sun"),
        sa.CheckConstraint("hemisphere IN ('north', 'south')", name="hemisphere_is_known"),
        sa.PrimaryKeyConstraint(*keys, name="single_groups_pkey"),
        schema="core",
        comment="The groups of a drawing, as each file gave them. The drawing's revision says which set counts.",
    )
    op.execute(GUARD_SINGLE_GROUPS)
