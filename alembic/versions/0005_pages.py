"""What the public pages need in order to be quick."""

from alembic import op

revision = "0005"
down_revision = "0004"

STANDINGS = """
CREATE TABLE core.standings (
    run_id integer NOT NULL REFERENCES core.runs ON DELETE CASCADE,
    observer_id integer NOT NULL REFERENCES core.observers,
    days integer NOT NULL,
    lone_days integer NOT NULL,
    first_day date NOT NULL,
    last_day date NOT NULL,
    ratio double precision,
    correlation double precision,
    PRIMARY KEY (run_id, observer_id));
COMMENT ON TABLE core.standings IS
    'Each observer''s days, and their counts against a run''s. Runs from before this was kept have no rows.';
COMMENT ON COLUMN core.standings.run_id IS 'The run.';
COMMENT ON COLUMN core.standings.observer_id IS 'The observer.';
COMMENT ON COLUMN core.standings.days IS 'The days with a drawing by the observer, whether the run used it or not.';
COMMENT ON COLUMN core.standings.lone_days IS 'Those of them on which nobody else has a drawing.';
COMMENT ON COLUMN core.standings.first_day IS 'The first of the days.';
COMMENT ON COLUMN core.standings.last_day IS 'The last of the days.';
COMMENT ON COLUMN core.standings.ratio IS
    'The observer''s sunspot numbers, or else groups, over the run''s on the same days.';
COMMENT ON COLUMN core.standings.correlation IS 'The correlation of the two, if there are ten pairs.';
CREATE TABLE core.yearly_standings (
    run_id integer NOT NULL REFERENCES core.runs ON DELETE CASCADE,
    observer_id integer NOT NULL REFERENCES core.observers,
    year integer NOT NULL,
    days integer NOT NULL,
    lone_days integer NOT NULL,
    first_day date NOT NULL,
    last_day date NOT NULL,
    ratio double precision,
    correlation double precision,
    days_by_month smallint[] NOT NULL,
    groups double precision,
    network_groups double precision,
    sunspot_number double precision,
    network_sunspot_number double precision,
    relative_k_groups double precision,
    relative_k_spots double precision,
    PRIMARY KEY (run_id, observer_id, year));
COMMENT ON TABLE core.yearly_standings IS 'The same as standings, for each year in which the observer has a drawing.';
COMMENT ON COLUMN core.yearly_standings.run_id IS 'The run.';
COMMENT ON COLUMN core.yearly_standings.observer_id IS 'The observer.';
COMMENT ON COLUMN core.yearly_standings.year IS 'The year.';
COMMENT ON COLUMN core.yearly_standings.days IS
    'The days with a drawing by the observer, whether the run used it or not.';
COMMENT ON COLUMN core.yearly_standings.lone_days IS 'Those of them on which nobody else has a drawing.';
COMMENT ON COLUMN core.yearly_standings.first_day IS 'The first of the days.';
COMMENT ON COLUMN core.yearly_standings.last_day IS 'The last of the days.';
COMMENT ON COLUMN core.yearly_standings.ratio IS
    'The observer''s sunspot numbers, or else groups, over the run''s on the same days.';
COMMENT ON COLUMN core.yearly_standings.correlation IS 'The correlation of the two, if there are ten pairs.';
COMMENT ON COLUMN core.yearly_standings.days_by_month IS 'How many of the days are in each month, from January on.';
COMMENT ON COLUMN core.yearly_standings.groups IS 'The observer''s mean groups, on days when the run has a value.';
COMMENT ON COLUMN core.yearly_standings.network_groups IS 'The run''s mean groups on those days.';
COMMENT ON COLUMN core.yearly_standings.sunspot_number IS
    'The observer''s mean sunspot number, on days when both have one.';
COMMENT ON COLUMN core.yearly_standings.network_sunspot_number IS 'The run''s mean sunspot number on those days.';
COMMENT ON COLUMN core.yearly_standings.relative_k_groups IS
    'If flagged for groups: this year''s k over that of the flag''s from_year.';
COMMENT ON COLUMN core.yearly_standings.relative_k_spots IS 'The same for spots.';
"""
GUARD_A_PART_OF_A_RUN = """
CREATE TRIGGER refuse BEFORE UPDATE OR TRUNCATE ON core.{table} FOR EACH STATEMENT EXECUTE FUNCTION core.refuse();
CREATE TRIGGER require_open_run AFTER INSERT ON core.{table} REFERENCING NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION core.require_open_run();
CREATE TRIGGER require_deleted_run AFTER DELETE ON core.{table} REFERENCING OLD TABLE AS removed
    FOR EACH STATEMENT EXECUTE FUNCTION core.require_deleted_run();
"""


def upgrade() -> None:
    standings()


def standings() -> None:
    """A run keeps each observer's figures. Those of earlier runs are worked out when they are asked for."""
    op.execute(STANDINGS)
    for table in ("standings", "yearly_standings"):
        op.execute(GUARD_A_PART_OF_A_RUN.format(table=table))
