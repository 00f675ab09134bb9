-- The archive, now and as it stood after any change.
-- Each function here is a single SELECT, so PostgreSQL folds it into the query that calls it.

CREATE OR REPLACE FUNCTION core.latest() RETURNS integer
LANGUAGE sql IMMUTABLE PARALLEL SAFE RETURN 2147483647;
COMMENT ON FUNCTION core.latest IS 'A change number later than all others: the archive as it is now.';

-- The one rule for what is undone. An undo strikes one change, and with an import the mends of its rows.
-- An import that was replaced is struck by an undo that rests on its replacement: take that back, and it stands again.
CREATE OR REPLACE FUNCTION core.struck_at(state integer)
RETURNS TABLE (change_id integer, undo_id integer, replaced_by integer)
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    WITH undos AS NOT MATERIALIZED (
        SELECT u.undoes, u.change_id, u.rests_on
        FROM core.changes u
        WHERE u.undoes IS NOT NULL AND u.change_id <= state
          AND NOT EXISTS (SELECT FROM core.changes back
                          WHERE back.undoes = u.rests_on AND back.rests_on IS NULL AND back.change_id <= state))
    TABLE undos
    UNION ALL
    SELECT mend.change_id, u.change_id, u.rests_on
    FROM undos u JOIN core.changes mend ON mend.rests_on = u.undoes AND mend.kind = 'mend'
$$;
COMMENT ON FUNCTION core.struck_at IS 'The changes that no longer counted after a change, each with its undo.';

CREATE OR REPLACE VIEW core.struck_changes AS SELECT * FROM core.struck_at(core.latest());
COMMENT ON VIEW core.struck_changes IS 'The changes that no longer count, each with its undo.';

CREATE OR REPLACE VIEW core.standing_changes AS
SELECT c.change_id FROM core.changes c WHERE c.change_id NOT IN (SELECT change_id FROM core.struck_changes);
COMMENT ON VIEW core.standing_changes IS 'The changes that count.';

CREATE OR REPLACE FUNCTION core.observers_at(state integer)
RETURNS TABLE (observer_id integer, spelling text, person_id integer, observer text)
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT o.observer_id, o.name, person.observer_id, person.name
    FROM core.observers o
    LEFT JOIN (SELECT DISTINCT ON (a.observer_id) a.observer_id, a.person_id
               FROM core.observer_aliases a
               WHERE a.change_id <= state
               ORDER BY a.observer_id, a.change_id DESC) alias USING (observer_id)
    JOIN core.observers person ON person.observer_id = coalesce(alias.person_id, o.observer_id)
    WHERE o.key IS NOT NULL OR alias.person_id IS NOT NULL  -- Before its rename, a name without a key is nobody's.
$$;
COMMENT ON FUNCTION core.observers_at IS 'Each spelling, and the observer it stood for after a change.';

-- Which revision of a drawing counts. All else asks this function, or the view below it.
CREATE OR REPLACE FUNCTION core.latest_revisions_at(state integer) RETURNS SETOF core.drawing_revisions
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT r.*
    FROM core.drawing_revisions r
    WHERE r.change_id <= state
      AND NOT EXISTS (SELECT FROM core.drawing_revisions later
                      WHERE later.revision > 1  -- Implied, but it lets a small index serve.
                        AND later.drawing_id = r.drawing_id AND later.revision > r.revision
                        AND later.change_id <= state)
$$;
COMMENT ON FUNCTION core.latest_revisions_at IS 'Each drawing''s latest revision after a change, withdrawn ones too.';

-- The same rule for the archive as it is now. It calls no function, because visitors' views read it, and a function
-- inside a view runs with the rights of the visitor, who may not enter `core`.
CREATE OR REPLACE VIEW core.latest_revisions AS
SELECT r.*
FROM core.drawing_revisions r
WHERE NOT EXISTS (SELECT FROM core.drawing_revisions later
                  WHERE later.revision > 1 AND later.drawing_id = r.drawing_id AND later.revision > r.revision);
COMMENT ON VIEW core.latest_revisions IS 'Each drawing''s latest revision, withdrawn ones too.';

CREATE OR REPLACE FUNCTION core.revisions_at(state integer) RETURNS SETOF core.drawing_revisions
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT * FROM core.latest_revisions_at(state) WHERE NOT withdrawn
$$;
COMMENT ON FUNCTION core.revisions_at IS 'The revision of each drawing that was in use after a change.';

CREATE OR REPLACE FUNCTION drawings_at(state integer)
RETURNS TABLE (drawing_id integer, day date, "time" time, observer text, station text, instrument text,
               quality double precision, groups integer, spots integer, sunspot_number integer,
               quality_written text, second_quality double precision, revision integer,
               source text, sheet text, line integer,
               groups_north integer, groups_south integer, spots_north integer, spots_south integer)
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT r.drawing_id, r.day, time '00:00' + r.minute * interval '1 minute', o.observer, s.name, i.name,
           r.quality, r.groups::integer, r.spots::integer, 10 * r.groups + r.spots,
           r.quality_written, r.second_quality, r.revision, origin.source, r.sheet, r.line,
           r.groups_north::integer, r.groups_south::integer, r.spots_north::integer, r.spots_south::integer
    FROM core.revisions_at(state) r
    JOIN core.observers_at(state) o USING (observer_id)
    LEFT JOIN core.stations s USING (station_id)
    LEFT JOIN core.instruments i USING (instrument_id)
    LEFT JOIN core.imports origin ON origin.change_id = r.origin_id
$$;
COMMENT ON FUNCTION drawings_at IS 'The view drawings as it was after a change, such as a run''s change_id.';

CREATE OR REPLACE VIEW drawings AS SELECT * FROM drawings_at(core.latest());
COMMENT ON VIEW drawings IS 'The drawings in use: each at its latest revision, none quarantined or withdrawn.';
COMMENT ON COLUMN drawings.groups_north IS 'The groups in the northern hemisphere; NULL if unknown.';
COMMENT ON COLUMN drawings.groups_south IS 'The groups in the southern hemisphere; NULL if unknown.';
COMMENT ON COLUMN drawings.spots_north IS 'The spots in the northern hemisphere; NULL if unknown.';
COMMENT ON COLUMN drawings.spots_south IS 'The spots in the southern hemisphere; NULL if unknown.';

-- Migration 0003 renamed the old drawings_at, whose columns were fewer. It stays only if a user's own view calls it.
DO $$ BEGIN
    DROP FUNCTION IF EXISTS core.former_drawings_at;
EXCEPTION WHEN dependent_objects_still_exist THEN NULL;
END $$;

CREATE OR REPLACE VIEW observers AS
SELECT d.observer, count(*) AS drawings, min(d.day) AS first_day, max(d.day) AS last_day,
       ARRAY(SELECT o.spelling FROM core.observers_at(core.latest()) o
             WHERE o.observer = d.observer AND o.spelling <> o.observer ORDER BY 1) AS aliases
FROM drawings d
GROUP BY d.observer;
COMMENT ON VIEW observers IS 'Everyone who has a drawing in use.';

CREATE OR REPLACE FUNCTION core.observer_facts_at(state integer)
RETURNS TABLE (change_id integer, kind text, person_id integer, observer text, first_day date, last_day date)
LANGUAGE sql STABLE AS $$
    SELECT f.change_id, c.kind, o.person_id, o.observer, f.first_day, f.last_day
    FROM core.observer_facts f JOIN core.changes c USING (change_id) JOIN core.observers_at(state) o USING (observer_id)
    WHERE f.change_id <= state AND f.change_id NOT IN (SELECT change_id FROM core.struck_at(state))
$$;
COMMENT ON FUNCTION core.observer_facts_at IS 'The left-out periods and recalibrations that counted after a change.';

CREATE OR REPLACE VIEW observer_facts AS
SELECT f.change_id, f.kind, f.observer, f.first_day, f.last_day, c.reason, c.author, c.changed_at
FROM core.observer_facts_at(core.latest()) f JOIN core.changes c USING (change_id);
COMMENT ON VIEW observer_facts IS 'Periods in which an observer is left out, and days of recalibration; none undone.';

CREATE OR REPLACE VIEW imports AS
SELECT i.change_id AS import_id, i.source, i.format, i.added, i.unchanged, i.revised, i.quarantined,
       c.author, c.login, c.changed_at AS imported_at, undo.changed_at AS undone_at, i.options,
       encode(f.sha256, 'hex') AS sha256, i.reading,
       coalesce(i.delivery_id, i.change_id) AS delivery_id, struck.replaced_by
FROM core.imports i
JOIN core.changes c USING (change_id)
JOIN core.source_files f USING (file_id)
LEFT JOIN core.struck_changes struck USING (change_id)
LEFT JOIN core.changes undo ON undo.change_id = struck.undo_id;
COMMENT ON VIEW imports IS 'Every imported file, and what it changed.';

CREATE OR REPLACE FUNCTION core.findings_at(state integer) RETURNS SETOF core.findings
LANGUAGE sql STABLE AS $$
    SELECT f.*
    FROM core.findings f
    WHERE f.change_id <= state AND f.change_id NOT IN (SELECT change_id FROM core.struck_at(state))
      AND (f.origin_id IS NULL OR f.origin_id NOT IN (SELECT change_id FROM core.struck_at(state)))
$$;
COMMENT ON FUNCTION core.findings_at IS 'The findings that counted after a change.';

CREATE OR REPLACE FUNCTION core.resolutions_at(state integer) RETURNS SETOF core.resolutions
LANGUAGE sql STABLE AS $$
    SELECT r.*
    FROM core.resolutions r
    WHERE r.change_id <= state AND r.change_id NOT IN (SELECT change_id FROM core.struck_at(state))
$$;
COMMENT ON FUNCTION core.resolutions_at IS 'The mends and dismissals that counted after a change.';

CREATE OR REPLACE VIEW findings AS
SELECT f.finding_id, i.change_id AS import_id, i.source, f.sheet, f.line, f.severity, f.kind, f.message,
       EXISTS (SELECT FROM core.resolutions_at(core.latest()) r WHERE r.fingerprint = f.fingerprint) AS resolved
FROM core.findings_at(core.latest()) f
JOIN core.imports i ON i.change_id = coalesce(f.origin_id, f.change_id);
COMMENT ON VIEW findings IS 'Everything that the checks found, in all imports that were not undone.';

-- A confirmation counts whenever it was made, so that a run that was held back can then be released.
CREATE OR REPLACE VIEW core.confirmations AS
SELECT r.drawing_id, r.day, r.groups, r.spots
FROM core.drawing_revisions r JOIN core.changes c USING (change_id)
WHERE r.revision > 1 AND c.kind = 'confirmation';
COMMENT ON VIEW core.confirmations IS 'The counts, on their days, for which a person has vouched.';

-- A month's doubt is about its drawings' days. It lasts until they are moved or confirmed, or the month is found to fit.
CREATE OR REPLACE FUNCTION core.month_doubts_at(state integer) RETURNS SETOF core.month_verdicts
LANGUAGE sql STABLE AS $$
    SELECT v.*
    FROM core.month_verdicts v,
         LATERAL (SELECT day FROM core.revisions_at(state) WHERE drawing_id = v.drawing_id OFFSET 0) r
    WHERE v.change_id <= state AND v.found_at IS NOT NULL AND v.day = r.day
      AND NOT EXISTS (SELECT FROM core.confirmations c WHERE (c.drawing_id, c.day) = (v.drawing_id, v.day))
      AND NOT EXISTS (SELECT FROM core.month_verdicts later
                      WHERE (later.drawing_id, later.day) = (v.drawing_id, v.day)
                        AND later.change_id > v.change_id AND later.change_id <= state
                        AND (later.found_at IS NOT NULL
                             OR later.change_id NOT IN (SELECT change_id FROM core.struck_at(state))))
$$;
COMMENT ON FUNCTION core.month_doubts_at IS 'The drawings whose month was in doubt after a change, each with its verdict.';

-- Any other doubt is about counts on a day. So it outlasts other revisions, and an undo of the file that raised it.
CREATE OR REPLACE FUNCTION core.drawing_doubts_at(state integer)
RETURNS TABLE (drawing_id integer, finding_id integer, is_of_its_month boolean, kind text, message text, said jsonb)
LANGUAGE sql STABLE AS $$
    SELECT v.drawing_id, f.finding_id, true, f.kind, f.message, f.said
    FROM core.month_doubts_at(state) v
    JOIN core.findings f ON (f.drawing_id, f.change_id) = (v.found_at, v.change_id) AND f.kind = 'fits another month'
    UNION ALL
    SELECT f.drawing_id, f.finding_id, false, f.kind, f.message, f.said
    FROM core.findings f
    JOIN core.drawing_revisions doubted USING (drawing_id, change_id)
    JOIN core.revisions_at(state) d USING (drawing_id)
    WHERE f.drawing_id IS NOT NULL AND f.change_id <= state AND f.kind <> 'fits another month'
      AND (d.day, d.groups, d.spots) IS NOT DISTINCT FROM (doubted.day, doubted.groups, doubted.spots)
      AND NOT EXISTS (SELECT FROM core.confirmations c
                      WHERE c.drawing_id = f.drawing_id
                        AND (d.day, d.groups, d.spots) IS NOT DISTINCT FROM (c.day, c.groups, c.spots))
$$;
COMMENT ON FUNCTION core.drawing_doubts_at IS 'Each finding that kept a drawing in doubt after a change.';

CREATE OR REPLACE FUNCTION core.doubts_at(state integer)
RETURNS TABLE (drawing_id integer, observer text, day date, groups integer, spots integer,
               source text, sheet text, line integer, kind text, message text)
LANGUAGE sql STABLE AS $$
    SELECT DISTINCT ON (f.drawing_id)
           f.drawing_id, d.observer, d.day, d.groups, d.spots, d.source, d.sheet, d.line, f.kind, f.message
    FROM core.drawing_doubts_at(state) f JOIN drawings_at(state) d USING (drawing_id)
    ORDER BY f.drawing_id, f.is_of_its_month DESC, f.finding_id DESC
$$;
COMMENT ON FUNCTION core.doubts_at IS 'The drawings that were in doubt after a change, and are not confirmed.';

CREATE OR REPLACE VIEW doubts AS SELECT * FROM core.doubts_at(core.latest());
COMMENT ON VIEW doubts IS 'Drawings in use whose counts may be a slip or whose month may be wrong, until they are corrected, moved or confirmed.';

CREATE OR REPLACE FUNCTION core.quarantine_at(state integer) RETURNS SETOF core.findings
LANGUAGE sql STABLE AS $$
    SELECT DISTINCT ON (f.fingerprint) f.*
    FROM core.findings_at(state) f
    WHERE f.severity = 'error' AND NOT EXISTS (SELECT FROM core.resolutions_at(state) r WHERE r.fingerprint = f.fingerprint)
    ORDER BY f.fingerprint, f.finding_id
$$;
COMMENT ON FUNCTION core.quarantine_at IS 'The rows that waited in quarantine after a change, each once.';

CREATE OR REPLACE VIEW quarantine AS
SELECT q.finding_id, i.source, q.sheet, q.line, q.message, q.fields
FROM core.quarantine_at(core.latest()) q
JOIN core.imports i ON i.change_id = coalesce(q.origin_id, q.change_id);
COMMENT ON VIEW quarantine IS 'Rows that failed a check and wait to be mended.';

-- Earlier versions' own helpers stay only if somebody's view uses them.
DO $$ BEGIN
    DROP VIEW IF EXISTS core.revision_states, core.standing_statements;
EXCEPTION WHEN dependent_objects_still_exist THEN NULL;
END $$;

CREATE OR REPLACE VIEW drawing_history AS
SELECT r.drawing_id, r.revision, c.kind, o.name AS observer, r.day,
       time '00:00' + r.minute * interval '1 minute' AS time, r.quality, r.quality_written,
       r.groups::integer, r.spots::integer, s.name AS station, i.name AS instrument, r.withdrawn,
       origin.source, r.sheet, r.line, r.change_id, c.author, c.login, c.changed_at, c.reason,
       r.groups_north::integer, r.groups_south::integer, r.spots_north::integer, r.spots_south::integer,
       r.origin_id AS import_id
FROM core.drawing_revisions r
JOIN core.changes c USING (change_id)
JOIN core.observers o USING (observer_id)
LEFT JOIN core.stations s USING (station_id)
LEFT JOIN core.instruments i USING (instrument_id)
LEFT JOIN core.imports origin ON origin.change_id = r.origin_id;
COMMENT ON VIEW drawing_history IS 'Every revision of every drawing, with its file and line, and who made it.';
COMMENT ON COLUMN drawing_history.groups_north IS 'The groups in the northern hemisphere; NULL if unknown.';
COMMENT ON COLUMN drawing_history.groups_south IS 'The groups in the southern hemisphere; NULL if unknown.';
COMMENT ON COLUMN drawing_history.spots_north IS 'The spots in the northern hemisphere; NULL if unknown.';
COMMENT ON COLUMN drawing_history.spots_south IS 'The spots in the southern hemisphere; NULL if unknown.';

CREATE OR REPLACE VIEW changes AS
SELECT c.change_id, c.kind, c.author, c.login, c.changed_at, c.reason,
       CASE WHEN c.kind = 'reread' THEN 'the stored files'
            WHEN fact.change_id IS NOT NULL THEN (
                SELECT concat_ws(' ', CASE WHEN c.kind = 'undo' THEN 'the ' || noted.kind || ' of' END, o.name,
                                 'from ' || to_char(fact.first_day, 'YYYY-MM-DD'),
                                 'to ' || to_char(fact.last_day, 'YYYY-MM-DD'))
                FROM core.observers o, core.changes noted
                WHERE o.observer_id = fact.observer_id AND noted.change_id = fact.change_id)
            WHEN (SELECT kind FROM core.changes WHERE change_id = coalesce(c.undoes, c.change_id)) = 'move' THEN (
                SELECT format('the move of %s from %s to %s', o.name, to_char(was.day, 'YYYY-MM'), to_char(r.day, 'YYYY-MM'))
                FROM core.drawing_revisions r JOIN core.observers o USING (observer_id)
                JOIN core.drawing_revisions was ON (was.drawing_id, was.revision) = (r.drawing_id, r.revision - 1)
                WHERE r.change_id = coalesce(c.undoes, c.change_id) AND r.change_id <> r.origin_id LIMIT 1)
            WHEN i.change_id IS NULL AND sheet.scan_id IS NOT NULL AND c.kind <> 'correction' THEN 'work on scan ' || sheet.scan_id
            WHEN c.kind IN ('import', 'undo') THEN coalesce(i.source, 'reread ' || c.undoes)
            WHEN c.kind IN ('merge', 'part') THEN (
                SELECT string_agg(o.name || CASE c.kind WHEN 'merge' THEN ' into ' || p.name ELSE '' END, ', ' ORDER BY o.name)
                FROM core.observer_aliases a
                JOIN core.observers o USING (observer_id)
                JOIN core.observers p ON p.observer_id = a.person_id
                WHERE a.change_id = c.change_id)
            WHEN c.kind = 'rename' THEN (
                SELECT was.observer || ' to ' || p.name
                FROM core.observer_aliases a
                JOIN core.observers_at(c.change_id - 1) was ON was.observer_id = a.observer_id
                JOIN core.observers p ON p.observer_id = a.person_id
                WHERE a.change_id = c.change_id AND a.observer_id <> a.person_id LIMIT 1)
            ELSE coalesce((SELECT format('drawing %s (%s, %s)', r.drawing_id, o.name, r.day)
                           FROM core.drawing_revisions r JOIN core.observers o USING (observer_id)
                           WHERE r.change_id = c.change_id AND r.change_id <> r.origin_id LIMIT 1),
                          'a row of ' || i.source)
       END AS subject
FROM core.changes c
LEFT JOIN core.observer_facts fact ON fact.change_id = coalesce(c.undoes, c.change_id)
LEFT JOIN (SELECT change_id, min(scan_id) AS scan_id FROM core.scan_revisions GROUP BY change_id) sheet
       ON sheet.change_id = coalesce(c.undoes, c.change_id)
LEFT JOIN core.imports i ON i.change_id = coalesce(c.undoes, c.rests_on, c.change_id);
COMMENT ON VIEW changes IS 'Everything that was ever done to the archive, in order.';
