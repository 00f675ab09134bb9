"""Filled days, unsmoothed values and slips."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

GUARD_SLIPS = """
CREATE TRIGGER refuse BEFORE UPDATE OR TRUNCATE ON core.slips FOR EACH STATEMENT EXECUTE FUNCTION core.refuse();
CREATE TRIGGER require_open_run AFTER INSERT ON core.slips REFERENCING NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION core.require_open_run();
CREATE TRIGGER require_deleted_run AFTER DELETE ON core.slips REFERENCING OLD TABLE AS removed
    FOR EACH STATEMENT EXECUTE FUNCTION core.require_deleted_run();
"""
# A function's columns cannot change, and dropping it would take researchers' views along. So it is moved aside.
# explain_day calls explain_run_day by name, and so must first stop asking for all of its columns.
SET_EXPLAIN_DAY_ASIDE = """
DO $$ BEGIN
    IF to_regprocedure('public.explain_day(date, text)') IS NOT NULL THEN
        CREATE OR REPLACE FUNCTION public.explain_day(on_day date, version text DEFAULT NULL)
        RETURNS TABLE (observer text, "time" time, quality float8, groups integer, spots integer,
                       k_groups float8, k_spots float8, weight_groups float8, weight_spots float8,
                       unused_because text, drawing_id integer, source text, sheet text, line integer)
        LANGUAGE sql STABLE AS '
            SELECT observer, "time", quality, groups, spots, k_groups, k_spots, weight_groups, weight_spots,
                   unused_because, drawing_id, source, sheet, line
            FROM public.explain_run_day(core.run_of(version), on_day)';
        ALTER FUNCTION public.explain_day(date, text) RENAME TO former_explain_day;
        ALTER FUNCTION public.former_explain_day(date, text) SET SCHEMA core;
        ALTER FUNCTION public.explain_run_day(integer, date) RENAME TO former_explain_run_day;
        ALTER FUNCTION public.former_explain_run_day(integer, date) SET SCHEMA core;
    END IF;
    IF to_regprocedure('core.split_means(integer, text)') IS NOT NULL THEN
        ALTER FUNCTION core.split_means(integer, text) RENAME TO former_split_means;
    END IF;
END $$
"""


def upgrade() -> None:
    filled_days()
    slips()
    op.execute(SET_EXPLAIN_DAY_ASIDE)
    split = sa.text("groups_north IS NOT NULL")
    op.create_index(
        "drawing_revisions_split", "drawing_revisions", ["groups_north"], schema="core", postgresql_where=split
    )


def filled_days() -> None:
    for name in ("groups", "spots"):
        comment = f"Continuous method: the {name} of the day's own drawings alone."
        op.add_column("series", sa.Column(f"{name}_unsmoothed", sa.Double(), comment=comment), schema="core")
    op.alter_column("series", "observers", comment="How many observers contributed; 0 on a filled day.", schema="core")
    op.drop_constraint("someone_observed", "series", schema="core")
    op.create_check_constraint("observers_are_not_negative", "series", "observers >= 0", schema="core")


def slips() -> None:
    op.create_table(
        "slips",
        sa.Column("run_id", sa.Integer(), nullable=False, comment="The run."),
        sa.Column("drawing_id", sa.Integer(), nullable=False, comment="The drawing."),
        sa.Column(
            "expected_groups", sa.Double(), nullable=False, comment="The groups expected, on the observer's own scale."
        ),
        sa.Column("expected_spots", sa.Double(), comment="The same for spots."),
        sa.ForeignKeyConstraint(["run_id"], ["core.runs.run_id"], name="slips_run_id_fkey", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("run_id", "drawing_id", name="slips_pkey"),
        schema="core",
        comment="What a run expected instead of each drawing that it took for a slip.",
    )
    op.execute(GUARD_SLIPS)
