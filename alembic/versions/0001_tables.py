"""The tables of the archive and of what is made from it."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "attempts",
        sa.Column(
            "attempt_id", sa.Integer(), sa.Identity(always=False), nullable=False, comment="The attempt's number."
        ),
        sa.Column(
            "slot",
            sa.DateTime(timezone=True),
            nullable=True,
            comment="The scheduled time that it is for; NULL for a file.",
        ),
        sa.Column("source", sa.Text(), nullable=True, comment="The file in the inbox; NULL for a slot."),
        sa.Column(
            "outcome",
            sa.Text(),
            nullable=False,
            comment="running, released, unchanged, held or failed; for a file, imported or refused.",
        ),
        sa.Column("message", sa.Text(), nullable=True, comment="What happened, in words."),
        sa.Column(
            "started_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("now()"),
            nullable=False,
            comment="When it began.",
        ),
        sa.Column("finished_at", sa.DateTime(timezone=True), nullable=True, comment="When it ended."),
        sa.CheckConstraint(
            "outcome IN ('running', 'released', 'unchanged', 'held', 'failed', 'imported', 'refused')",
            name="outcome_is_known",
        ),
        sa.CheckConstraint("(slot IS NULL) <> (source IS NULL)", name="for_a_slot_or_a_file"),
        sa.PrimaryKeyConstraint("attempt_id", name=op.f("attempts_pkey")),
        schema="core",
        comment="Each time the scheduler tried to publish for a slot, or took a file from the inbox.",
    )
    op.create_index(
        "a_slot_runs_once",
        "attempts",
        ["slot"],
        unique=True,
        schema="core",
        postgresql_where=sa.text("outcome <> 'failed'"),
    )
    op.create_table(
        "changes",
        sa.Column(
            "change_id",
            sa.Integer(),
            server_default="0",
            autoincrement=False,
            nullable=False,
            comment="The change's number; it also names the archive's state after it.",
        ),
        sa.Column(
            "kind", sa.Text(), nullable=False, comment="import, correction, withdrawal, mend, undo, merge or part."
        ),
        sa.Column("reason", sa.Text(), nullable=True, comment="Why a person made the change."),
        sa.Column(
            "undoes", sa.Integer(), autoincrement=False, nullable=True, comment="For an undo, the import it takes back."
        ),
        sa.Column(
            "rests_on",
            sa.Integer(),
            autoincrement=False,
            nullable=True,
            comment="For a mend, the import whose undo takes it back too.",
        ),
        sa.Column(
            "author", sa.Text(), nullable=False, comment="The person's name on their own computer, or SUNSPOTDB_AUTHOR."
        ),
        sa.Column("login", sa.Text(), nullable=False, comment="The database login that made the change."),
        sa.Column(
            "changed_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("now()"),
            nullable=False,
            comment="When the change was made.",
        ),
        sa.CheckConstraint("(kind = 'undo') = (undoes IS NOT NULL)", name="undo_names_its_import"),
        sa.CheckConstraint(
            "kind IN ('import', 'correction', 'withdrawal', 'mend', 'undo', 'merge', 'part')", name="kind_is_known"
        ),
        sa.CheckConstraint(
            "kind NOT IN ('correction', 'withdrawal', 'mend') OR coalesce(reason, '') <> ''", name="edits_have_a_reason"
        ),
        sa.ForeignKeyConstraint(["rests_on"], ["core.changes.change_id"], name=op.f("changes_rests_on_fkey")),
        sa.ForeignKeyConstraint(["undoes"], ["core.changes.change_id"], name=op.f("changes_undoes_fkey")),
        sa.PrimaryKeyConstraint("change_id", name=op.f("changes_pkey")),
        sa.UniqueConstraint("undoes", name=op.f("changes_undoes_key")),
        schema="core",
        comment="One row for each transaction that changed the archive, numbered in the order of commit.",
    )
    op.create_table(
        "instruments",
        sa.Column(
            "instrument_id", sa.Integer(), sa.Identity(always=False), nullable=False, comment="The instrument's number."
        ),
        sa.Column("name", sa.Text(), nullable=False, comment="The name as first seen."),
        sa.Column(
            "key", sa.Text(), nullable=False, comment="The name without differences of case, spacing or Unicode form."
        ),
        sa.CheckConstraint("name <> ''", name="instrument_has_a_name"),
        sa.PrimaryKeyConstraint("instrument_id", name=op.f("instruments_pkey")),
        sa.UniqueConstraint("key", name=op.f("instruments_key_key")),
        schema="core",
        comment="Telescopes, as the sources describe them.",
    )
    op.create_table(
        "observers",
        sa.Column(
            "observer_id", sa.Integer(), sa.Identity(always=False), nullable=False, comment="The observer's number."
        ),
        sa.Column("name", sa.Text(), nullable=False, comment="The name as first seen."),
        sa.Column(
            "key", sa.Text(), nullable=False, comment="The name without differences of case, spacing or Unicode form."
        ),
        sa.CheckConstraint("name <> ''", name="observer_has_a_name"),
        sa.PrimaryKeyConstraint("observer_id", name=op.f("observers_pkey")),
        sa.UniqueConstraint("key", name=op.f("observers_key_key")),
        schema="core",
        comment="Each spelling of an observer's name. A code has its network in brackets.",
    )
    op.create_table(
        "reference_series",
        sa.Column("series_id", sa.Integer(), sa.Identity(always=False), nullable=False, comment="The series' number."),
        sa.Column("name", sa.Text(), nullable=False, comment="Its name, in small letters."),
        sa.Column("quantity", sa.Text(), nullable=False, comment="sunspot_number, groups or other."),
        sa.Column("period", sa.Text(), nullable=False, comment="What one value stands for: a day, month or year."),
        sa.CheckConstraint("period IN ('day', 'month', 'year')", name="period_is_known"),
        sa.CheckConstraint("quantity IN ('sunspot_number', 'groups', 'other')", name="quantity_is_known"),
        sa.PrimaryKeyConstraint("series_id", name=op.f("reference_series_pkey")),
        sa.UniqueConstraint("name", name=op.f("reference_series_name_key")),
        schema="core",
        comment="Series that others published, to compare with. They never enter a composite as drawings.",
    )
    op.create_table(
        "schedules",
        sa.Column("cron", sa.Text(), autoincrement=False, nullable=False, comment="The expression and its time zone."),
        sa.Column("next_slot", sa.DateTime(timezone=True), nullable=False, comment="When it fires next."),
        sa.Column(
            "seen_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("now()"),
            nullable=False,
            comment="When a scheduler last looked for work.",
        ),
        sa.PrimaryKeyConstraint("cron", name=op.f("schedules_pkey")),
        schema="core",
        comment="The cron expressions that schedulers have run with. The one seen last is in force.",
    )
    op.create_table(
        "source_files",
        sa.Column("file_id", sa.Integer(), sa.Identity(always=False), nullable=False, comment="The file's number."),
        sa.Column("sha256", sa.LargeBinary(), nullable=False, comment="SHA-256 checksum of the content."),
        sa.Column("content", sa.LargeBinary(), nullable=False, comment="The file as it was given, after unpacking."),
        sa.CheckConstraint("sha256 = sha256(content)", name="checksum_fits_content"),
        sa.PrimaryKeyConstraint("file_id", name=op.f("source_files_pkey")),
        sa.UniqueConstraint("sha256", name=op.f("source_files_sha256_key")),
        schema="core",
        comment="The bytes of every imported file, stored once.",
    )
    op.create_table(
        "stations",
        sa.Column(
            "station_id", sa.Integer(), sa.Identity(always=False), nullable=False, comment="The station's number."
        ),
        sa.Column("name", sa.Text(), nullable=False, comment="The name as first seen."),
        sa.Column(
            "key", sa.Text(), nullable=False, comment="The name without differences of case, spacing or Unicode form."
        ),
        sa.CheckConstraint("name <> ''", name="station_has_a_name"),
        sa.PrimaryKeyConstraint("station_id", name=op.f("stations_pkey")),
        sa.UniqueConstraint("key", name=op.f("stations_key_key")),
        schema="core",
        comment="Observatories and other places where drawings are made.",
    )
    op.create_table(
        "drawing_revisions",
        sa.Column("drawing_id", sa.Integer(), autoincrement=False, nullable=False, comment="The drawing's number."),
        sa.Column(
            "revision",
            sa.Integer(),
            autoincrement=False,
            nullable=False,
            comment="1 for the drawing as first imported, then 2, 3 and so on.",
        ),
        sa.Column(
            "change_id",
            sa.Integer(),
            nullable=False,
            comment="The change that made this revision. A trigger checks it for all rows at once.",
        ),
        sa.Column(
            "observer_id",
            sa.Integer(),
            nullable=False,
            comment="The observer, as the source spells the name. Checked by a trigger too.",
        ),
        sa.Column("station_id", sa.Integer(), autoincrement=False, nullable=True, comment="The station, if known."),
        sa.Column(
            "instrument_id", sa.Integer(), autoincrement=False, nullable=True, comment="The instrument, if known."
        ),
        sa.Column("day", sa.Date(), nullable=False, comment="The day in UT, in the Gregorian calendar."),
        sa.Column(
            "origin_id",
            sa.Integer(),
            nullable=False,
            comment="The import whose file it came from. A correction keeps the one before.",
        ),
        sa.Column("line", sa.Integer(), nullable=False, comment="The line of that file."),
        sa.Column("minute", sa.SmallInteger(), nullable=True, comment="Minutes after midnight UT, if known."),
        sa.Column("groups", sa.SmallInteger(), nullable=False, comment="The number of sunspot groups, g."),
        sa.Column(
            "spots",
            sa.SmallInteger(),
            nullable=True,
            comment="The number of spots, f; NULL when only groups were counted.",
        ),
        sa.Column(
            "assembled",
            sa.Boolean(),
            nullable=False,
            comment="Whether it was put together from one row for each group.",
        ),
        sa.Column(
            "withdrawn", sa.Boolean(), nullable=False, comment="Whether this revision takes the drawing out of use."
        ),
        sa.Column(
            "quality",
            sa.Double(),
            nullable=True,
            comment="Seeing, from 1 (only large spots show) to 5 (every detail shows).",
        ),
        sa.Column(
            "second_quality",
            sa.Double(),
            nullable=True,
            comment="A second seeing index (Obr.), on its own scale. No method uses it.",
        ),
        sa.Column(
            "quality_written",
            sa.Text(),
            nullable=True,
            comment="The seeing as the source gives it, on the source's scale.",
        ),
        sa.Column("sheet", sa.Text(), nullable=True, comment="The sheet of the imported workbook."),
        sa.CheckConstraint("day >= DATE '1600-01-01'", name="day_is_in_the_telescopic_era"),
        sa.CheckConstraint("groups > 0 OR spots = 0", name="every_spot_has_a_group"),
        sa.CheckConstraint("groups >= 0", name="groups_are_not_negative"),
        sa.CheckConstraint("minute BETWEEN 0 AND 1439", name="minute_is_within_the_day"),
        sa.CheckConstraint("origin_id <= change_id", name="origin_is_no_later"),
        sa.CheckConstraint("quality BETWEEN 1 AND 5", name="quality_is_on_the_scale"),
        sa.CheckConstraint("revision >= 1", name="revisions_count_from_one"),
        sa.CheckConstraint("spots >= groups", name="every_group_has_a_spot"),
        sa.ForeignKeyConstraint(
            ["instrument_id"], ["core.instruments.instrument_id"], name=op.f("drawing_revisions_instrument_id_fkey")
        ),
        sa.ForeignKeyConstraint(
            ["station_id"], ["core.stations.station_id"], name=op.f("drawing_revisions_station_id_fkey")
        ),
        sa.PrimaryKeyConstraint("drawing_id", "revision", name=op.f("drawing_revisions_pkey")),
        schema="core",
        comment="Every version of every drawing: one observer's count of the Sun at one time.",
    )
    op.create_index("drawing_revisions_by_day", "drawing_revisions", ["day"], unique=False, schema="core")
    op.create_index(
        "drawing_revisions_edited",
        "drawing_revisions",
        ["change_id"],
        unique=False,
        schema="core",
        postgresql_where=sa.text("change_id <> origin_id"),
    )
    op.create_index(
        "drawing_revisions_later",
        "drawing_revisions",
        ["drawing_id", "revision", "change_id"],
        unique=False,
        schema="core",
        postgresql_where=sa.text("revision > 1"),
    )
    op.create_table(
        "imports",
        sa.Column(
            "change_id", sa.Integer(), autoincrement=False, nullable=False, comment="The change that the import made."
        ),
        sa.Column("file_id", sa.Integer(), autoincrement=False, nullable=False, comment="The file's bytes."),
        sa.Column(
            "source",
            sa.Text(),
            nullable=False,
            comment="The file's name, with its path inside the imported folder or zip.",
        ),
        sa.Column("format", sa.Text(), nullable=False, comment="The format that it was read as."),
        sa.Column("options", postgresql.JSONB(), nullable=False, comment="The import options that were given."),
        sa.Column("added", sa.Integer(), nullable=False, comment="Drawings or reference values that were new."),
        sa.Column("unchanged", sa.Integer(), nullable=False, comment="Rows that the archive already held."),
        sa.Column("revised", sa.Integer(), nullable=False, comment="Drawings or reference values that changed."),
        sa.Column("quarantined", sa.Integer(), nullable=False, comment="Rows that failed a check."),
        sa.Column(
            "confirmed",
            postgresql.INT4MULTIRANGE(),
            nullable=False,
            comment="Ids of drawings it held unchanged; an earlier import's undo keeps them.",
        ),
        sa.ForeignKeyConstraint(["change_id"], ["core.changes.change_id"], name=op.f("imports_change_id_fkey")),
        sa.ForeignKeyConstraint(["file_id"], ["core.source_files.file_id"], name=op.f("imports_file_id_fkey")),
        sa.PrimaryKeyConstraint("change_id", name=op.f("imports_pkey")),
        schema="core",
        comment="One row for each imported file.",
    )
    op.create_table(
        "observer_aliases",
        sa.Column("observer_id", sa.Integer(), autoincrement=False, nullable=False, comment="The spelling."),
        sa.Column(
            "change_id", sa.Integer(), autoincrement=False, nullable=False, comment="The change from which this holds."
        ),
        sa.Column(
            "person_id", sa.Integer(), autoincrement=False, nullable=False, comment="The observer it stands for."
        ),
        sa.ForeignKeyConstraint(
            ["change_id"], ["core.changes.change_id"], name=op.f("observer_aliases_change_id_fkey")
        ),
        sa.ForeignKeyConstraint(
            ["observer_id"], ["core.observers.observer_id"], name=op.f("observer_aliases_observer_id_fkey")
        ),
        sa.ForeignKeyConstraint(
            ["person_id"], ["core.observers.observer_id"], name=op.f("observer_aliases_person_id_fkey")
        ),
        sa.PrimaryKeyConstraint("observer_id", "change_id", name=op.f("observer_aliases_pkey")),
        schema="core",
        comment="From a change on, a spelling stands for another observer, or for itself again.",
    )
    op.create_table(
        "reference_values",
        sa.Column("series_id", sa.Integer(), autoincrement=False, nullable=False, comment="The series."),
        sa.Column(
            "day",
            sa.Date(),
            autoincrement=False,
            nullable=False,
            comment="The day, or the first day of the month or year.",
        ),
        sa.Column(
            "change_id",
            sa.Integer(),
            autoincrement=False,
            nullable=False,
            comment="The import that brought the value. A trigger checks it for all rows at once.",
        ),
        sa.Column("line", sa.Integer(), nullable=False, comment="The line of the file."),
        sa.Column("value", sa.Double(), nullable=False, comment="The value."),
        sa.Column("sigma", sa.Double(), nullable=True, comment="Its standard deviation, as published."),
        sa.Column(
            "observations", sa.Integer(), nullable=True, comment="The number of observations behind it, as published."
        ),
        sa.Column("provisional", sa.Boolean(), nullable=False, comment="Whether the publisher may still revise it."),
        sa.ForeignKeyConstraint(
            ["series_id"], ["core.reference_series.series_id"], name=op.f("reference_values_series_id_fkey")
        ),
        sa.PrimaryKeyConstraint("series_id", "day", "change_id", name=op.f("reference_values_pkey")),
        schema="core",
        comment="Every version of every value of a reference series.",
    )
    op.create_table(
        "resolutions",
        sa.Column("fingerprint", sa.Text(), autoincrement=False, nullable=False, comment="The quarantined row."),
        sa.Column(
            "change_id", sa.Integer(), autoincrement=False, nullable=False, comment="The change that resolved it."
        ),
        sa.ForeignKeyConstraint(["change_id"], ["core.changes.change_id"], name=op.f("resolutions_change_id_fkey")),
        sa.PrimaryKeyConstraint("fingerprint", "change_id", name=op.f("resolutions_pkey")),
        schema="core",
        comment="Quarantined rows that were mended or dismissed.",
    )
    op.create_table(
        "runs",
        sa.Column("run_id", sa.Integer(), sa.Identity(always=False), nullable=False, comment="The run's number."),
        sa.Column(
            "change_id",
            sa.Integer(),
            autoincrement=False,
            nullable=False,
            comment="The state of the archive that it read.",
        ),
        sa.Column("method", sa.Text(), nullable=False, comment="The compositing method."),
        sa.Column("algorithm", sa.Integer(), nullable=False, comment="The version of the method's algorithm."),
        sa.Column(
            "recipe",
            postgresql.JSONB(),
            nullable=False,
            comment="What was asked for, with automatically chosen observers pinned.",
        ),
        sa.Column(
            "parameters", postgresql.JSONB(), nullable=False, comment="The recipe with every default worked out."
        ),
        sa.Column("software", sa.Text(), nullable=False, comment="The version of sunspotdb."),
        sa.Column("drawings_digest", sa.Text(), nullable=False, comment="A checksum of the selected drawings."),
        sa.Column(
            "notices",
            postgresql.JSONB(),
            nullable=False,
            comment="What the run had to say, as a list of kind and message.",
        ),
        sa.Column(
            "created_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("now()"),
            nullable=False,
            comment="When the run was stored.",
        ),
        sa.ForeignKeyConstraint(["change_id"], ["core.changes.change_id"], name=op.f("runs_change_id_fkey")),
        sa.PrimaryKeyConstraint("run_id", name=op.f("runs_pkey")),
        schema="core",
        comment="One row for each composition of the archive.",
    )
    op.create_table(
        "coefficients",
        sa.Column("run_id", sa.Integer(), autoincrement=False, nullable=False, comment="The run."),
        sa.Column(
            "iteration",
            sa.REAL(),
            autoincrement=False,
            nullable=False,
            comment="0.5 for the first forward pass, 1 for the first backward pass, and so on.",
        ),
        sa.Column("observer_id", sa.Integer(), autoincrement=False, nullable=False, comment="The observer."),
        sa.Column(
            "day",
            postgresql.ARRAY(sa.Date()),
            nullable=False,
            comment="The day that each coefficient is dated at, in order.",
        ),
        sa.Column(
            "k_groups",
            postgresql.ARRAY(sa.Double()),
            nullable=False,
            comment="The factor that takes the observer's groups to the composite's.",
        ),
        sa.Column("k_spots", postgresql.ARRAY(sa.Double()), nullable=False, comment="The same for spots."),
        sa.Column(
            "pairs_groups",
            postgresql.ARRAY(sa.Integer()),
            nullable=False,
            comment="The number of days behind k_groups.",
        ),
        sa.Column(
            "pairs_spots", postgresql.ARRAY(sa.Integer()), nullable=False, comment="The number of days behind k_spots."
        ),
        sa.Column(
            "k_groups_sigma",
            postgresql.ARRAY(sa.REAL()),
            nullable=True,
            comment="Joint method: the uncertainty of k_groups.",
        ),
        sa.Column(
            "k_spots_sigma",
            postgresql.ARRAY(sa.REAL()),
            nullable=True,
            comment="Joint method: the uncertainty of k_spots.",
        ),
        sa.Column(
            "usual_quality",
            sa.Double(),
            nullable=True,
            comment="Joint method: the observer's mean seeing, at which k holds.",
        ),
        sa.Column(
            "noise_groups",
            sa.Double(),
            nullable=True,
            comment="Joint method: the variance of the observer's groups, for each one counted.",
        ),
        sa.Column("noise_spots", sa.Double(), nullable=True, comment="The same for spots."),
        sa.CheckConstraint("0 < ALL (k_groups) AND 0 < ALL (k_spots)", name="coefficients_are_positive"),
        sa.ForeignKeyConstraint(
            ["observer_id"], ["core.observers.observer_id"], name=op.f("coefficients_observer_id_fkey")
        ),
        sa.ForeignKeyConstraint(
            ["run_id"], ["core.runs.run_id"], name=op.f("coefficients_run_id_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("run_id", "iteration", "observer_id", name=op.f("coefficients_pkey")),
        schema="core",
        comment="Each observer's coefficients over time. Parallel arrays take a quarter of the space of rows.",
    )
    op.create_table(
        "findings",
        sa.Column("finding_id", sa.Integer(), autoincrement=False, nullable=False, comment="The finding's number."),
        sa.Column(
            "change_id", sa.Integer(), autoincrement=False, nullable=False, comment="The import that it came from."
        ),
        sa.Column("sheet", sa.Text(), nullable=True, comment="The sheet of a workbook."),
        sa.Column(
            "line",
            sa.Integer(),
            nullable=True,
            comment="The line of the file; NULL when the finding is about all of it.",
        ),
        sa.Column("severity", sa.Text(), nullable=False, comment="error (the row is quarantined), warning or note."),
        sa.Column("kind", sa.Text(), nullable=False, comment="A short name for the check, to group findings by."),
        sa.Column("message", sa.Text(), nullable=False, comment="What is wrong, with the value as written."),
        sa.Column("fields", postgresql.JSONB(), nullable=True, comment="The quarantined row."),
        sa.Column(
            "fingerprint", sa.Text(), nullable=True, comment="Equal for copies of one quarantined row in several files."
        ),
        sa.CheckConstraint(
            "(severity = 'error') = (fields IS NOT NULL AND fingerprint IS NOT NULL)", name="errors_keep_their_row"
        ),
        sa.CheckConstraint("severity IN ('error', 'warning', 'note')", name="severity_is_known"),
        sa.ForeignKeyConstraint(["change_id"], ["core.imports.change_id"], name=op.f("findings_change_id_fkey")),
        sa.PrimaryKeyConstraint("finding_id", name=op.f("findings_pkey")),
        schema="core",
        comment="What the checks found in imported files. An error holds the quarantined row.",
    )
    op.create_table(
        "group_rows",
        sa.Column(
            "change_id", sa.Integer(), autoincrement=False, nullable=False, comment="The import that brought the row."
        ),
        sa.Column("line", sa.Integer(), autoincrement=False, nullable=False, comment="The line of the file."),
        sa.Column(
            "report",
            sa.Text(),
            nullable=False,
            comment="Date, time and station as written: equal for the rows of one drawing.",
        ),
        sa.Column("label", sa.Text(), nullable=False, comment="The group's place and region number as written."),
        sa.Column("text", sa.Text(), nullable=False, comment="The row as written."),
        sa.Column("replaces", sa.Text(), nullable=True, comment="The earlier row that this one mends."),
        sa.ForeignKeyConstraint(["change_id"], ["core.imports.change_id"], name=op.f("group_rows_change_id_fkey")),
        sa.PrimaryKeyConstraint("change_id", "line", name=op.f("group_rows_pkey")),
        schema="core",
        comment="Rows of sources that have one for each sunspot group, kept so that later files can add to a drawing.",
    )
    op.create_index("group_rows_by_report", "group_rows", ["report"], unique=False, schema="core")
    op.create_table(
        "observer_health",
        sa.Column("run_id", sa.Integer(), autoincrement=False, nullable=False, comment="The run."),
        sa.Column("observer_id", sa.Integer(), autoincrement=False, nullable=False, comment="The observer."),
        sa.Column("quantity", sa.Text(), autoincrement=False, nullable=False, comment="groups or spots."),
        sa.Column("from_year", sa.Integer(), nullable=False, comment="The year before the change."),
        sa.Column("to_year", sa.Integer(), nullable=False, comment="The year after it."),
        sa.Column("factor", sa.Double(), nullable=False, comment="k after over k before."),
        sa.Column("partners", sa.Integer(), nullable=False, comment="How many other observers it was judged against."),
        sa.Column("flagged", sa.Boolean(), nullable=False, comment="Whether the change is above 50 %."),
        sa.ForeignKeyConstraint(
            ["observer_id"], ["core.observers.observer_id"], name=op.f("observer_health_observer_id_fkey")
        ),
        sa.ForeignKeyConstraint(
            ["run_id"], ["core.runs.run_id"], name=op.f("observer_health_run_id_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("run_id", "observer_id", "quantity", name=op.f("observer_health_pkey")),
        schema="core",
        comment="Each observer's largest change of k within a few years, judged against the others on single years.",
    )
    op.create_table(
        "releases",
        sa.Column("run_id", sa.Integer(), autoincrement=False, nullable=False, comment="The run that it publishes."),
        sa.Column(
            "major", sa.Integer(), nullable=False, comment="N of N.M: it rises with the recipe or the algorithm."
        ),
        sa.Column("minor", sa.Integer(), nullable=False, comment="M of N.M: it rises with the selected drawings."),
        sa.Column(
            "version",
            sa.Text(),
            sa.Computed("major::text || '.' || minor::text", persisted=True),
            nullable=False,
            comment="N.M",
        ),
        sa.Column("publisher", sa.Text(), nullable=False, comment="Whom a citation names."),
        sa.Column("notes", sa.Text(), nullable=False, comment="What changed since the release before, in words."),
        sa.Column(
            "faults",
            postgresql.JSONB(),
            nullable=False,
            comment="What the checks found, as a list of kind and message.",
        ),
        sa.Column("override", sa.Text(), nullable=True, comment="Why a person released it despite a new fault."),
        sa.Column("author", sa.Text(), nullable=False, comment="Who released it."),
        sa.Column(
            "released_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("now()"),
            nullable=False,
            comment="When it was released.",
        ),
        sa.CheckConstraint("major >= 1 AND minor >= 0", name="versions_start_at_one"),
        sa.ForeignKeyConstraint(["run_id"], ["core.runs.run_id"], name=op.f("releases_run_id_fkey")),
        sa.PrimaryKeyConstraint("run_id", name=op.f("releases_pkey")),
        sa.UniqueConstraint("major", "minor", name=op.f("releases_major_minor_key")),
        sa.UniqueConstraint("version", name=op.f("releases_version_key")),
        schema="core",
        comment="Published runs. The latest one that is not withdrawn holds the recipe for the next.",
    )
    op.create_table(
        "series",
        sa.Column("run_id", sa.Integer(), autoincrement=False, nullable=False, comment="The run."),
        sa.Column("day", sa.Date(), autoincrement=False, nullable=False, comment="The day."),
        sa.Column("groups", sa.Double(), nullable=False, comment="The composite number of groups."),
        sa.Column(
            "spots",
            sa.Double(),
            nullable=True,
            comment="The composite number of spots; NULL where only groups were counted.",
        ),
        sa.Column("groups_sigma", sa.Double(), nullable=True, comment="The uncertainty of groups."),
        sa.Column("spots_sigma", sa.Double(), nullable=True, comment="The uncertainty of spots."),
        sa.Column("sunspot_number_sigma", sa.Double(), nullable=True, comment="The uncertainty of 10 groups + spots."),
        sa.Column(
            "scale_sigma",
            sa.REAL(),
            nullable=True,
            comment="Joint method: the relative uncertainty of the long-term scale at this time.",
        ),
        sa.Column("observers", sa.SmallInteger(), nullable=False, comment="How many observers contributed."),
        sa.Column(
            "half_iterations",
            sa.SmallInteger(),
            nullable=True,
            comment="Twice the iteration that gave the value; 0 for methods without any.",
        ),
        sa.Column("window_day", sa.Date(), nullable=True, comment="The date of the coefficients that gave the value."),
        sa.CheckConstraint("groups BETWEEN 0 AND 1e100 AND spots BETWEEN 0 AND 1e100", name="counts_are_numbers"),
        sa.CheckConstraint(
            "groups_sigma >= 0 AND spots_sigma >= 0 AND sunspot_number_sigma >= 0", name="sigmas_are_not_negative"
        ),
        sa.CheckConstraint("observers >= 1", name="someone_observed"),
        sa.ForeignKeyConstraint(["run_id"], ["core.runs.run_id"], name=op.f("series_run_id_fkey"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("run_id", "day", name=op.f("series_pkey")),
        schema="core",
        comment="Each run's daily values. A day without a value has no row.",
    )
    op.create_table(
        "unused_drawings",
        sa.Column("run_id", sa.Integer(), autoincrement=False, nullable=False, comment="The run."),
        sa.Column("reason", sa.Text(), autoincrement=False, nullable=False, comment="Why they were not used."),
        sa.Column("drawing_ids", postgresql.INT4MULTIRANGE(), nullable=False, comment="The drawings."),
        sa.ForeignKeyConstraint(
            ["run_id"], ["core.runs.run_id"], name=op.f("unused_drawings_run_id_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("run_id", "reason", name=op.f("unused_drawings_pkey")),
        schema="core",
        comment="The drawings that a run did not use, by reason. It used all others of the state that it read.",
    )
    op.create_table(
        "withdrawals",
        sa.Column("run_id", sa.Integer(), autoincrement=False, nullable=False, comment="The release."),
        sa.Column("reason", sa.Text(), nullable=False, comment="What is wrong with it."),
        sa.Column("author", sa.Text(), nullable=False, comment="Who withdrew it."),
        sa.Column(
            "withdrawn_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("now()"),
            nullable=False,
            comment="When it was withdrawn.",
        ),
        sa.CheckConstraint("reason <> ''", name="withdrawal_has_a_reason"),
        sa.ForeignKeyConstraint(["run_id"], ["core.releases.run_id"], name=op.f("withdrawals_run_id_fkey")),
        sa.PrimaryKeyConstraint("run_id", name=op.f("withdrawals_pkey")),
        schema="core",
        comment="Releases that turned out bad. They stay readable, but are no longer the latest.",
    )
