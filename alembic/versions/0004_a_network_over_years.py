"""All that the third release adds to the schema, subject by subject. New columns are then filled for older data."""

from alembic import op

revision = "0004"
down_revision = "0003"

# New kinds of change, the cells that a person gave, and an undo that ends when its replacement is undone.
CHANGES = """
ALTER TABLE core.changes DROP CONSTRAINT kind_is_known, DROP CONSTRAINT edits_have_a_reason,
    ADD CONSTRAINT kind_is_known CHECK (kind IN ('import', 'correction', 'withdrawal', 'confirmation', 'mend',
        'undo', 'merge', 'part', 'rename', 'reread', 'leave-out', 'recalibration', 'move', 'scan', 'measurement')),
    ADD CONSTRAINT edits_have_a_reason CHECK (
        kind NOT IN ('correction', 'withdrawal', 'confirmation', 'mend', 'leave-out', 'recalibration', 'move')
        OR coalesce(reason, '') <> '');
COMMENT ON COLUMN core.changes.kind IS 'import, correction, withdrawal, confirmation, mend, undo, merge, part, rename, '
    'reread, leave-out, recalibration, move, scan or measurement.';
ALTER TABLE core.changes DROP CONSTRAINT changes_undoes_key;
CREATE INDEX changes_by_undoes ON core.changes (undoes) WHERE undoes IS NOT NULL;
CREATE INDEX changes_by_rests_on ON core.changes (rests_on) WHERE rests_on IS NOT NULL;
COMMENT ON COLUMN core.changes.undoes IS 'For an undo, the change that it takes back.';
COMMENT ON COLUMN core.changes.rests_on IS
    'For a mend, or the undo of a replaced import: the import whose undo takes this back too. '
    'For a measurement: the change that dated its drawing or tied its scan, which is undone with it.';
ALTER TABLE core.changes ADD cells text[];
COMMENT ON COLUMN core.changes.cells IS 'The columns of a drawing whose values a person gave.';
"""

# Several rows of one file can be the same drawing.
SEVERAL_STATEMENTS_OF_A_FILE = """
ALTER TABLE core.statements ADD number integer NOT NULL DEFAULT 1;
COMMENT ON COLUMN core.statements.number IS '1, and 2 and so on where further rows of the file are this drawing too.';
ALTER TABLE core.statements DROP CONSTRAINT statements_pkey,
    ADD CONSTRAINT statements_pkey PRIMARY KEY (drawing_id, origin_id, change_id, number);
CREATE INDEX statements_by_day ON core.statements (day);
"""

# The name of a reference series whose import was undone is free for another.
NAMES_OF_UNDONE_SERIES = """
ALTER TABLE core.reference_series DROP CONSTRAINT reference_series_name_key,
    ADD CONSTRAINT reference_series_name_quantity_period_key UNIQUE (name, quantity, period);
COMMENT ON COLUMN core.reference_series.name IS 'Its name, in small letters. Of one name, only one series has values.';
"""

# An import knows the files that came with it.
DELIVERIES = """
ALTER TABLE core.imports ADD delivery_id integer;
COMMENT ON COLUMN core.imports.delivery_id IS
    'The first import of the files that came together; NULL for imports from before this was kept.';
COMMENT ON COLUMN core.imports.added IS 'Drawings, reference values or scans that were new.';
CREATE INDEX imports_by_file ON core.imports (file_id);
CREATE INDEX imports_by_place ON core.imports (place);
"""

# What the keeper knows about observers: periods to leave out, and recalibrations.
OBSERVER_FACTS = """

CREATE TABLE core.observer_facts (
    change_id integer PRIMARY KEY REFERENCES core.changes,
    observer_id integer NOT NULL REFERENCES core.observers,
    first_day date,
    last_day date,
    CONSTRAINT period_is_in_order CHECK (first_day <= last_day)
);
COMMENT ON TABLE core.observer_facts IS 'Periods in which an observer is left out, and days of recalibration.';
COMMENT ON COLUMN core.observer_facts.change_id IS 'The change, whose kind says which of the two it is.';
COMMENT ON COLUMN core.observer_facts.observer_id IS 'The spelling that was named. It holds for whomever that stands for.';
COMMENT ON COLUMN core.observer_facts.first_day IS 'The day of recalibration, or the first left out; NULL if open.';
COMMENT ON COLUMN core.observer_facts.last_day IS 'The last day left out; NULL if open, and for a recalibration.';
"""

# Doubts of whole months, such as a log that was filed under the wrong one.
MONTH_VERDICTS = """

CREATE TABLE core.month_verdicts (
    drawing_id integer,
    change_id integer REFERENCES core.changes,
    day date NOT NULL,
    better_month date,
    found_at integer,
    PRIMARY KEY (drawing_id, change_id),
    CONSTRAINT doubt_has_its_finding CHECK ((better_month IS NULL) = (found_at IS NULL))
);
CREATE INDEX month_verdicts_by_finding ON core.month_verdicts (change_id, found_at);
COMMENT ON TABLE core.month_verdicts IS 'The drawings of months that were put in doubt, or cleared of it. The latest counts.';
COMMENT ON COLUMN core.month_verdicts.drawing_id IS 'The drawing.';
COMMENT ON COLUMN core.month_verdicts.change_id IS 'The change at which its month was judged.';
COMMENT ON COLUMN core.month_verdicts.day IS 'Its day at that time. The verdict holds while it is on that day.';
COMMENT ON COLUMN core.month_verdicts.better_month IS 'The first day of the month that fits better; NULL if cleared.';
COMMENT ON COLUMN core.month_verdicts.found_at IS 'The drawing_id of the one finding that the change made for the month.';
"""

# A single group keeps its Carrington longitude.
CARRINGTON_LONGITUDE = """
ALTER TABLE core.single_groups ADD carrington_longitude double precision;
COMMENT ON COLUMN core.single_groups.carrington_longitude IS 'Degrees from 0 to 360, as the file gives it.';
"""

# Scanned sheets, and what is known of each.
SCANS = """
CREATE TABLE core.scans (
    scan_id integer PRIMARY KEY,
    change_id integer NOT NULL REFERENCES core.imports,
    page integer NOT NULL,
    screen_file_id integer NOT NULL REFERENCES core.source_files,
    width integer NOT NULL,
    height integer NOT NULL);
CREATE INDEX scans_by_import ON core.scans (change_id);
COMMENT ON TABLE core.scans IS 'One row for each page of an imported picture file.';
COMMENT ON COLUMN core.scans.scan_id IS 'The scan''s number.';
COMMENT ON COLUMN core.scans.change_id IS 'The import of its file, which has the original''s bytes.';
COMMENT ON COLUMN core.scans.page IS 'Its page in that file, counted from 1.';
COMMENT ON COLUMN core.scans.screen_file_id IS 'A JPEG of the upright page for the screen, without metadata.';
COMMENT ON COLUMN core.scans.width IS 'The upright original''s width in pixels.';
COMMENT ON COLUMN core.scans.height IS 'The upright original''s height in pixels.';
CREATE TABLE core.scan_revisions (
    scan_id integer NOT NULL REFERENCES core.scans,
    revision integer NOT NULL,
    change_id integer NOT NULL REFERENCES core.changes,
    observer_id integer NOT NULL REFERENCES core.observers,
    day date CONSTRAINT scan_is_of_the_telescopic_era CHECK (day >= DATE '1600-01-01'),
    minute smallint CONSTRAINT scan_minute_is_within_the_day CHECK (minute BETWEEN 0 AND 1439),
    placed_at integer NOT NULL,
    drawing_id integer,
    centre_x double precision,
    centre_y double precision,
    radius double precision,
    disc_is_sure boolean NOT NULL,
    set_aside boolean NOT NULL,
    PRIMARY KEY (scan_id, revision),
    CONSTRAINT disc_is_whole CHECK (num_nonnulls(centre_x, centre_y, radius) IN (0, 3) AND radius > 0));
CREATE INDEX scan_revisions_by_day ON core.scan_revisions (day);
CREATE INDEX scan_revisions_by_drawing ON core.scan_revisions (drawing_id) WHERE drawing_id IS NOT NULL;
COMMENT ON TABLE core.scan_revisions IS
    'Every version of what is known of a scan. The latest that was not undone counts.';
COMMENT ON COLUMN core.scan_revisions.scan_id IS 'The scan.';
COMMENT ON COLUMN core.scan_revisions.revision IS '1 for the scan as it was added, then 2, 3 and so on.';
COMMENT ON COLUMN core.scan_revisions.change_id IS 'The change that made this revision.';
COMMENT ON COLUMN core.scan_revisions.observer_id IS 'The observer, as the name was spelt.';
COMMENT ON COLUMN core.scan_revisions.day IS
    'The day in UT, from the file''s name or a person; NULL while it waits for one.';
COMMENT ON COLUMN core.scan_revisions.minute IS 'Minutes after midnight UT, if known.';
COMMENT ON COLUMN core.scan_revisions.placed_at IS 'The change that gave it this observer, day and time.';
COMMENT ON COLUMN core.scan_revisions.drawing_id IS 'The drawing that a person typed or measured from it.';
COMMENT ON COLUMN core.scan_revisions.centre_x IS
    'The disc''s centre, in pixels from the left of the upright original.';
COMMENT ON COLUMN core.scan_revisions.centre_y IS 'The disc''s centre, in pixels from the top.';
COMMENT ON COLUMN core.scan_revisions.radius IS 'The disc''s radius in pixels.';
COMMENT ON COLUMN core.scan_revisions.disc_is_sure IS 'Whether the disc was found beyond doubt, or set by a person.';
COMMENT ON COLUMN core.scan_revisions.set_aside IS 'Whether a person said that it is no drawing.';
"""

# The groups that people mark on scans.
MARKS = """
CREATE TABLE core.measurements (
    change_id integer PRIMARY KEY REFERENCES core.changes,
    scan_id integer NOT NULL REFERENCES core.scans,
    drawing_id integer NOT NULL,
    centre_x double precision NOT NULL,
    centre_y double precision NOT NULL,
    radius double precision NOT NULL CONSTRAINT measured_disc_has_a_size CHECK (radius > 0),
    top text NOT NULL CONSTRAINT top_is_known CHECK (top IN ('celestial', 'solar')),
    turn double precision NOT NULL,
    mirrored boolean NOT NULL,
    regions_day date NOT NULL);
CREATE INDEX measurements_by_scan ON core.measurements (scan_id);
CREATE TABLE core.marks (
    change_id integer NOT NULL REFERENCES core.measurements,
    number integer NOT NULL,
    x double precision NOT NULL,
    y double precision NOT NULL,
    spots integer NOT NULL CONSTRAINT marked_group_has_a_spot CHECK (spots > 0),
    group_class text,
    region text,
    PRIMARY KEY (change_id, number));
COMMENT ON TABLE core.measurements IS
    'Each time that a person marked the groups on a scan. Of a drawing''s, the latest that is not undone counts.';
COMMENT ON COLUMN core.measurements.change_id IS 'The change that it is.';
COMMENT ON COLUMN core.measurements.scan_id IS 'The scan.';
COMMENT ON COLUMN core.measurements.drawing_id IS 'The drawing that it gives its single groups.';
COMMENT ON COLUMN core.measurements.centre_x IS 'The centre of the disc, in pixels from the left.';
COMMENT ON COLUMN core.measurements.centre_y IS 'The centre of the disc, in pixels from the top.';
COMMENT ON COLUMN core.measurements.radius IS 'The radius of the disc, in pixels.';
COMMENT ON COLUMN core.measurements.top IS 'Which north the sheet is drawn to: celestial or solar.';
COMMENT ON COLUMN core.measurements.turn IS 'Degrees by which that north lies clockwise from the top of the picture.';
COMMENT ON COLUMN core.measurements.mirrored IS 'Whether west is on the left when north is up.';
COMMENT ON COLUMN core.measurements.regions_day IS 'The day for which the regions of its marks were looked up.';
COMMENT ON TABLE core.marks IS 'The groups of a measurement, as pixels of the upright original.';
COMMENT ON COLUMN core.marks.change_id IS 'The measurement.';
COMMENT ON COLUMN core.marks.number IS 'Its place among the marks, from 1.';
COMMENT ON COLUMN core.marks.x IS 'Pixels from the left.';
COMMENT ON COLUMN core.marks.y IS 'Pixels from the top.';
COMMENT ON COLUMN core.marks.spots IS 'Its number of spots.';
COMMENT ON COLUMN core.marks.group_class IS 'Its Zurich or McIntosh class.';
COMMENT ON COLUMN core.marks.region IS 'The number of the region that other witnesses saw there.';
"""

# The recipe that a person has set for the next release.
RECIPES = """
ALTER TABLE core.runs ADD asked jsonb, ADD follows integer;
COMMENT ON COLUMN core.runs.asked IS 'The options that a person gave; NULL for runs from before this was kept.';
COMMENT ON COLUMN core.runs.follows IS 'The run of the release that was then the latest, if one was and this was kept.';
COMMENT ON TABLE core.releases IS 'Published runs.';
CREATE TABLE core.recipe_settings (
    setting_id integer GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY, recipe jsonb NOT NULL, asked jsonb NOT NULL,
    algorithm integer NOT NULL, releases_before integer NOT NULL, author text NOT NULL,
    set_at timestamptz NOT NULL DEFAULT now());
COMMENT ON TABLE core.recipe_settings IS 'Recipes that people set. The last holds until a release is made after it.';
COMMENT ON COLUMN core.recipe_settings.setting_id IS 'Rises with each setting.';
COMMENT ON COLUMN core.recipe_settings.recipe IS 'The whole recipe, with what was chosen automatically and is kept.';
COMMENT ON COLUMN core.recipe_settings.asked IS 'The options that a person gave.';
COMMENT ON COLUMN core.recipe_settings.algorithm IS 'The newest version of the method''s algorithm at the time.';
COMMENT ON COLUMN core.recipe_settings.releases_before IS 'How many releases there were, withdrawn ones too.';
COMMENT ON COLUMN core.recipe_settings.author IS 'Who set it.';
COMMENT ON COLUMN core.recipe_settings.set_at IS 'When it was set.';
"""

# An observer has coefficients for each spell between recalibrations.
COEFFICIENTS_OF_SPELLS = """
ALTER TABLE core.coefficients ADD since date NOT NULL DEFAULT '1600-01-01';
COMMENT ON COLUMN core.coefficients.since IS
    'The day of the first drawing after a recalibration; 1600-01-01 before any.';
ALTER TABLE core.coefficients DROP CONSTRAINT coefficients_pkey,
    ADD CONSTRAINT coefficients_pkey PRIMARY KEY (run_id, iteration, observer_id, since);
"""

# A run keeps each observer's figures. Those of earlier runs are worked out when they are asked for.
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

# What holds the next release back.
HOLDS = """
CREATE TABLE core.holds (
    place integer PRIMARY KEY,
    kind text NOT NULL,
    message text NOT NULL,
    said jsonb,
    drawing_ids integer[] NOT NULL,
    change_id integer NOT NULL,
    checked_at timestamptz NOT NULL DEFAULT now()
);
COMMENT ON TABLE core.holds IS 'The faults that held the next release back at its last check.';
COMMENT ON COLUMN core.holds.place IS 'The order in which they are told.';
COMMENT ON COLUMN core.holds.kind IS 'The kind of fault.';
COMMENT ON COLUMN core.holds.message IS 'Its cause and the way out, in English.';
COMMENT ON COLUMN core.holds.said IS 'The phrase and the values of the message.';
COMMENT ON COLUMN core.holds.drawing_ids IS 'The drawings that the message names.';
COMMENT ON COLUMN core.holds.change_id IS 'The state of the archive that was checked.';
COMMENT ON COLUMN core.holds.checked_at IS 'When it was checked.';
"""

# What lets the service tell that one of its folders has vanished.
KEPT_FOLDERS = """
CREATE TABLE core.kept_folders (
    subject text NOT NULL, path text NOT NULL, machine text NOT NULL, witnesses text[] NOT NULL, in_use boolean NOT NULL,
    CONSTRAINT kept_folders_pkey PRIMARY KEY (subject, path));
COMMENT ON TABLE core.kept_folders IS
    'What the scheduler last saw in its folders, so that it can tell when one has vanished. No backup holds this.';
COMMENT ON COLUMN core.kept_folders.subject IS 'What the folder is for: inbox, folder of releases or backups.';
COMMENT ON COLUMN core.kept_folders.path IS 'The folder, on the scheduler''s machine.';
COMMENT ON COLUMN core.kept_folders.machine IS 'That machine''s name.';
COMMENT ON COLUMN core.kept_folders.witnesses IS
    'Names in it, of which one has to stay. None once the keeper accepts a loss.';
COMMENT ON COLUMN core.kept_folders.in_use IS 'Whether the scheduler that looked last was given this folder.';
"""

# New kinds of message to the keeper, and the record of a message that could not be sent.
MESSAGES = """
ALTER TABLE core.messages DROP CONSTRAINT message_kind_is_known, ADD CONSTRAINT message_kind_is_known CHECK (
    kind IN ('release', 'withdrawal', 'delivery', 'refusal', 'repair', 'runaway', 'advice', 'hold', 'failure', 'recovery',
             'start'));
COMMENT ON COLUMN core.messages.kind IS
    'release, withdrawal, delivery, refusal, repair, runaway, advice, hold, failure or recovery; start is never sent.';
ALTER TABLE core.messages ADD failing_since timestamptz, ADD refusals integer[] NOT NULL DEFAULT '{}',
    ADD given_up integer[] NOT NULL DEFAULT '{}', ADD read_at timestamptz;
COMMENT ON COLUMN core.messages.failing_since IS 'When a try to send it first failed.';
COMMENT ON COLUMN core.messages.refusals IS
    'An address''s digest, for each try that failed after it had taken a later message.';
COMMENT ON COLUMN core.messages.given_up IS 'The addresses that it never reached, by digest.';
COMMENT ON COLUMN core.messages.reached IS 'The addresses that took it, by a short digest of the URL.';
COMMENT ON COLUMN core.messages.read_at IS 'When `lost-messages` showed it.';
"""

# From when a schedule counts, and where its service keeps backups.
SCHEDULES = """
ALTER TABLE core.schedules ADD counts_from timestamptz, ADD backups text, ADD machine text;
COMMENT ON COLUMN core.schedules.counts_from IS 'For `start`, no earlier slot is due.';
COMMENT ON COLUMN core.schedules.backups IS 'The folder that the scheduler backs up to, if it does.';
COMMENT ON COLUMN core.schedules.machine IS 'The name of the scheduler''s machine.';
"""

# A stored message keeps its phrase and values, so that a page can say it in another language.
SAYINGS = """
ALTER TABLE core.findings ADD said jsonb;
COMMENT ON COLUMN core.findings.said IS 'The phrase and the values of the message; NULL from before these were kept.';
ALTER TABLE core.runs ADD said jsonb;
COMMENT ON COLUMN core.runs.said IS 'The phrase and the values of each notice.';
ALTER TABLE core.releases ADD said jsonb;
COMMENT ON COLUMN core.releases.said IS 'Each line of the notes, with its phrase and values.';
ALTER TABLE core.troubles ADD said jsonb;
COMMENT ON COLUMN core.troubles.said IS 'The phrase and the values of the message.';
ALTER TABLE core.attempts ADD said jsonb;
COMMENT ON COLUMN core.attempts.said IS 'The phrase and the values of the message.';
"""

# The role of keeper, what keepers set in a browser, and the record of their acts.
KEEPERS = """
ALTER TABLE desk.accounts DROP CONSTRAINT role_is_known,
    ADD CONSTRAINT role_is_known CHECK (role IN ('keeper', 'digitiser', 'researcher'));
COMMENT ON COLUMN desk.accounts.role IS 'keeper, digitiser or researcher.';

CREATE TABLE desk.network (setting text PRIMARY KEY, value jsonb NOT NULL);
COMMENT ON TABLE desk.network IS 'What the keeper has set for the network as a whole.';
COMMENT ON COLUMN desk.network.setting IS 'Such as name or schedule.';
COMMENT ON COLUMN desk.network.value IS 'Its value.';

CREATE TABLE desk.acts (
    act_id integer GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY,
    acted_at timestamptz NOT NULL DEFAULT now(),
    author text NOT NULL,
    message text NOT NULL,
    said jsonb
);
COMMENT ON TABLE desk.acts IS 'What keepers did in a browser.';
COMMENT ON COLUMN desk.acts.act_id IS 'The act''s number.';
COMMENT ON COLUMN desk.acts.acted_at IS 'When it was done.';
COMMENT ON COLUMN desk.acts.author IS 'The name of the account.';
COMMENT ON COLUMN desk.acts.message IS 'What was done, in English.';
COMMENT ON COLUMN desk.acts.said IS 'The phrase and the values of the message.';
"""

# Imports belong to accounts.
OWNED_IMPORTS = """
CREATE TABLE desk.owned_imports (
    import_id integer PRIMARY KEY REFERENCES core.changes,
    account_id integer NOT NULL REFERENCES desk.accounts ON DELETE CASCADE
);
CREATE INDEX owned_imports_by_account ON desk.owned_imports (account_id);
COMMENT ON TABLE desk.owned_imports IS 'The imports that accounts made at the desk.';
COMMENT ON COLUMN desk.owned_imports.import_id IS 'The import.';
COMMENT ON COLUMN desk.owned_imports.account_id IS 'Who made it.';
"""

# The register of observers.
REGISTER = """
CREATE TABLE desk.observer_descriptions (
    observer_id integer PRIMARY KEY REFERENCES core.observers,
    station text NOT NULL,
    instrument text NOT NULL,
    about text NOT NULL
);
COMMENT ON TABLE desk.observer_descriptions IS 'What an observer''s public page says of them.';
COMMENT ON COLUMN desk.observer_descriptions.observer_id IS 'The spelling that it belongs to.';
COMMENT ON COLUMN desk.observer_descriptions.station IS 'Where they observe.';
COMMENT ON COLUMN desk.observer_descriptions.instrument IS 'What they observe with.';
COMMENT ON COLUMN desk.observer_descriptions.about IS 'A few words.';

CREATE TABLE desk.observer_contacts (
    observer_id integer PRIMARY KEY REFERENCES core.observers,
    full_name text NOT NULL,
    contact text NOT NULL
);
-- ANALYZE would copy values into pg_statistic, where erasing does not reach.
ALTER TABLE desk.observer_contacts ALTER full_name SET STATISTICS 0, ALTER contact SET STATISTICS 0;
COMMENT ON TABLE desk.observer_contacts IS
    'For the keeper alone. Every change writes the table anew, and it has no statistics, so no former value stays.';
COMMENT ON COLUMN desk.observer_contacts.observer_id IS 'The spelling that it belongs to.';
COMMENT ON COLUMN desk.observer_contacts.full_name IS 'The observer''s full name.';
COMMENT ON COLUMN desk.observer_contacts.contact IS 'How to reach them.';

CREATE TABLE desk.observer_accounts (
    account_id integer PRIMARY KEY REFERENCES desk.accounts ON DELETE CASCADE,
    observer_id integer NOT NULL REFERENCES core.observers
);
COMMENT ON TABLE desk.observer_accounts IS 'Which observer an account is.';
COMMENT ON COLUMN desk.observer_accounts.account_id IS 'The account.';
COMMENT ON COLUMN desk.observer_accounts.observer_id IS 'The spelling that it belongs to.';
"""

# An upload can replace a delivery.
REPLACING_UPLOADS = """
ALTER TABLE desk.uploads
    ADD replaces integer,
    ADD replaced_imports integer[],
    ADD drops_the_rest boolean NOT NULL DEFAULT false;
COMMENT ON COLUMN desk.uploads.replaces IS 'The delivery whose place it is to take.';
COMMENT ON COLUMN desk.uploads.replaced_imports IS 'The imports of that delivery which stood when it was sent.';
COMMENT ON COLUMN desk.uploads.drops_the_rest IS 'Whether those go for which no file was sent.';
"""

# Whose turn it is to type each sheet.
SHEET_TURNS = """
CREATE TABLE desk.sheet_turns (
    scan_id integer PRIMARY KEY REFERENCES core.scans,
    account_id integer NOT NULL REFERENCES desk.accounts ON DELETE CASCADE,
    held_until timestamptz NOT NULL,
    skipped_at timestamptz
);
COMMENT ON TABLE desk.sheet_turns IS 'Who is typing which sheet, so that two people do not get the same.';
COMMENT ON COLUMN desk.sheet_turns.scan_id IS 'The sheet.';
COMMENT ON COLUMN desk.sheet_turns.account_id IS 'Who had it last.';
COMMENT ON COLUMN desk.sheet_turns.held_until IS 'When others can have it again.';
COMMENT ON COLUMN desk.sheet_turns.skipped_at IS 'When somebody last skipped it, which puts it behind the others.';
"""

# Rows can only be added, and only for the change of the same transaction.
GUARD_A_PART_OF_THE_ARCHIVE = """
CREATE TRIGGER refuse BEFORE UPDATE OR DELETE OR TRUNCATE ON core.{table}
    FOR EACH STATEMENT EXECUTE FUNCTION core.refuse();
CREATE TRIGGER require_open_change AFTER INSERT ON core.{table} REFERENCING NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION core.require_open_change();
"""

# Rows are added with their run, and deleted only with it.
GUARD_A_PART_OF_A_RUN = """
CREATE TRIGGER refuse BEFORE UPDATE OR TRUNCATE ON core.{table} FOR EACH STATEMENT EXECUTE FUNCTION core.refuse();
CREATE TRIGGER require_open_run AFTER INSERT ON core.{table} REFERENCING NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION core.require_open_run();
CREATE TRIGGER require_deleted_run AFTER DELETE ON core.{table} REFERENCING OLD TABLE AS removed
    FOR EACH STATEMENT EXECUTE FUNCTION core.require_deleted_run();
"""

# Earlier versions named the replacing import only in the undo's reason. Where that import has since been taken back,
# the link is left out, because it would bring the replaced import back into states of the archive that are past.
LINK_EARLIER_REPLACEMENTS = """
WITH RECURSIVE replacements AS (
    SELECT undo.change_id, undo.undoes, import.change_id AS replacing
    FROM core.changes undo JOIN core.changes import USING (changed_at)
    WHERE undo.kind = 'undo' AND undo.reason = 'Replaced by import ' || import.change_id || '.'),
lasting AS (
    SELECT * FROM replacements r WHERE NOT EXISTS (SELECT FROM core.changes WHERE undoes = r.replacing)
    UNION SELECT r.* FROM replacements r JOIN lasting ON lasting.undoes = r.replacing)
UPDATE core.changes c SET rests_on = lasting.replacing FROM lasting WHERE lasting.change_id = c.change_id
"""

# An earlier correction counts as having given the cells in which its revision differs from the one before.
CELLS_OF_EARLIER_CORRECTIONS = """
UPDATE core.changes c SET cells = ARRAY(
    SELECT cell.key
    FROM core.drawing_revisions r
    JOIN core.drawing_revisions was ON was.drawing_id = r.drawing_id AND was.revision = r.revision - 1,
         jsonb_each(to_jsonb(r)) cell
    WHERE r.change_id = c.change_id AND r.change_id <> r.origin_id AND cell.value <> to_jsonb(was) -> cell.key
      AND cell.key IN ('observer_id', 'station_id', 'instrument_id', 'day', 'minute', 'quality', 'groups', 'spots',
                       'groups_north', 'groups_south', 'spots_north', 'spots_south')
    ORDER BY cell.key)
WHERE c.kind = 'correction'
"""

# Earlier versions kept only the author's name, which the keeper or a removed account may have borne too. An import's
# place, a checksum of its path, tells more: an upload lay in a folder named for its account, and a typed month in none.
# A file from a zip has no such mark. It counts if its author's name shows no sign of use outside the desk.
FIND_EARLIER_OWNERS = r"""
WITH named AS (
    SELECT i.change_id, a.account_id, c.author, c.changed_at, i.source ~* '\.zip/' AS is_from_a_zip,
           i.place = left(encode(sha256(convert_to(folder || i.source, 'UTF8')), 'hex'), 16) AS is_marked
    FROM core.imports i JOIN core.changes c USING (change_id)
    JOIN desk.accounts a ON a.name = c.author AND a.created_at < c.changed_at,
    LATERAL (VALUES ('desk ' || a.account_id || '/'), (CASE WHEN i.source ~ '^Typed [^/]*$' THEN '' END)) f (folder)),
marked AS (SELECT change_id, account_id, changed_at FROM named WHERE is_marked),
used_outside (author) AS (
    SELECT author FROM core.releases
    UNION SELECT author FROM core.withdrawals
    UNION SELECT author FROM core.citation_settings
    UNION SELECT author FROM core.changes WHERE kind IN ('merge', 'part', 'rename', 'reread')
    UNION SELECT author FROM core.changes GROUP BY author HAVING count(DISTINCT login) > 1
    UNION SELECT author FROM core.imports i JOIN core.changes USING (change_id)
          WHERE change_id NOT IN (SELECT change_id FROM marked)
            AND (i.source !~* '\.zip/' OR substring(i.source FROM '(?i)^(.*?\.zip)/') IN (SELECT source FROM core.attempts)
                 OR i.source IN (SELECT source FROM core.attempts))),
has_used_the_desk (account_id) AS (
    SELECT account_id FROM marked
    UNION SELECT account_id FROM desk.remembered_answers
    UNION SELECT account_id FROM desk.uploads WHERE imported_at IS NOT NULL)
INSERT INTO desk.owned_imports
SELECT DISTINCT change_id, account_id FROM named
WHERE (account_id, changed_at) IN (SELECT account_id, changed_at FROM marked)  -- An upload is one transaction.
   OR is_from_a_zip AND account_id IN (TABLE has_used_the_desk) AND author NOT IN (TABLE used_outside)
"""

# The scheduler knows an attempt that found an empty archive by its phrase.
SAYINGS_OF_EARLIER_ATTEMPTS = """
UPDATE core.attempts SET said = '{"phrase": "ServiceTroubles.NOTHING_TO_RELEASE", "values": {}}'
WHERE message = 'The archive has no drawings, so there is nothing to release.';
"""


def upgrade() -> None:
    _run(CHANGES, SEVERAL_STATEMENTS_OF_A_FILE, NAMES_OF_UNDONE_SERIES, DELIVERIES)
    _run(OBSERVER_FACTS, MONTH_VERDICTS, CARRINGTON_LONGITUDE, SCANS, MARKS)
    _run(RECIPES, COEFFICIENTS_OF_SPELLS, STANDINGS, HOLDS)
    _run(KEPT_FOLDERS, MESSAGES, SCHEDULES, SAYINGS)
    _run(KEEPERS, OWNED_IMPORTS, REGISTER, REPLACING_UPLOADS, SHEET_TURNS)

    for table in "observer_facts", "month_verdicts", "scans", "scan_revisions", "measurements", "marks":
        _run(GUARD_A_PART_OF_THE_ARCHIVE.format(table=table))
    for table in "standings", "yearly_standings":
        _run(GUARD_A_PART_OF_A_RUN.format(table=table))

    _fill_for_older_data()


def _fill_for_older_data() -> None:
    _run("ALTER TABLE core.changes DISABLE TRIGGER refuse")  # It refuses every UPDATE.
    _run(LINK_EARLIER_REPLACEMENTS, CELLS_OF_EARLIER_CORRECTIONS)
    _run("ALTER TABLE core.changes ENABLE TRIGGER refuse")
    _run(FIND_EARLIER_OWNERS, SAYINGS_OF_EARLIER_ATTEMPTS)


def _run(*scripts: str) -> None:
    for script in scripts:
        op.get_bind().exec_driver_sql(script, execution_options={"no_parameters": True})
