-- Scans, and the drawings that they belong to. No tie is kept up by hand, so no edit of a drawing can forget one.

-- The view below asks three times which changes are struck, and planning that takes longer than running it.
-- As PL/pgSQL it is planned once in a session, instead of three times in every query about scans.
CREATE OR REPLACE FUNCTION core.struck_change_ids() RETURNS SETOF integer
LANGUAGE plpgsql STABLE PARALLEL SAFE ROWS 10 AS $$
BEGIN
    RETURN QUERY SELECT change_id FROM core.struck_changes;
END
$$;
COMMENT ON FUNCTION core.struck_change_ids IS 'The numbers of the changes that no longer count.';

CREATE OR REPLACE VIEW core.scans_as_given AS
SELECT r.*, s.change_id AS import_id, s.page, s.screen_file_id, s.width, s.height
FROM core.scans s JOIN core.scan_revisions r USING (scan_id)
WHERE s.change_id NOT IN (SELECT core.struck_change_ids())
  AND r.change_id NOT IN (SELECT core.struck_change_ids())
  AND NOT EXISTS (SELECT FROM core.scan_revisions later
                  WHERE later.scan_id = r.scan_id AND later.revision > r.revision
                    AND later.change_id NOT IN (SELECT core.struck_change_ids()));
COMMENT ON VIEW core.scans_as_given IS 'The scans that were not undone, each as its name or a person last gave it.';

CREATE OR REPLACE FUNCTION core.times_fit(one smallint, other smallint) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE RETURN coalesce(abs(one - other) <= 30, true);
COMMENT ON FUNCTION core.times_fit IS 'Whether two minutes can be of one drawing: half an hour apart at most, or unknown.';

-- The one rule for which drawing a scan belongs to. It is the drawing that a person made from it, while a file holds that.
-- Else it is the first that has been at the scan's observer, day and time since the scan was put there, wherever it is now.
-- Where the times only fit and are not equal, no other drawing may fit the scan, and no scan of another time the drawing.
-- The query for times that only fit takes far longer to plan than to run. PL/pgSQL plans it once in a session, and only if a scan needs it.
CREATE OR REPLACE FUNCTION core.drawing_of(scan core.scans_as_given, spellings integer[])
RETURNS SETOF core.drawing_revisions
LANGUAGE plpgsql STABLE ROWS 1 SET plan_cache_mode = force_generic_plan AS $$
BEGIN
    IF scan.set_aside THEN RETURN; END IF;

    IF scan.drawing_id IS NOT NULL THEN
        RETURN QUERY
        SELECT * FROM (SELECT * FROM core.drawing_revisions
                       WHERE drawing_id = scan.drawing_id ORDER BY revision DESC LIMIT 1) now
        WHERE NOT now.dropped;
        IF FOUND THEN RETURN; END IF;
    END IF;

    IF NOT EXISTS (SELECT FROM core.drawing_revisions WHERE day = scan.day AND observer_id = ANY (spellings)) THEN
        RETURN;
    END IF;

    RETURN QUERY
    WITH stays AS (
        SELECT r.drawing_id, r.minute, now.withdrawn, coalesce(r.minute = scan.minute, false) AS is_exact,
               greatest(r.change_id, scan.placed_at) AS came_at, coalesce(next.change_id, core.latest()) AS left_at
        FROM core.drawing_revisions r
        LEFT JOIN core.drawing_revisions next ON (next.drawing_id, next.revision) = (r.drawing_id, r.revision + 1),
        LATERAL (SELECT withdrawn, dropped FROM core.drawing_revisions
                 WHERE drawing_id = r.drawing_id ORDER BY revision DESC LIMIT 1) now
        WHERE r.day = scan.day AND r.observer_id = ANY (spellings) AND core.times_fit(r.minute, scan.minute)
          AND NOT r.dropped AND NOT now.dropped
          AND coalesce(next.change_id, core.latest()) > scan.placed_at
          AND NOT EXISTS (SELECT FROM core.changes undo  -- As when a month was moved here by mistake.
                          WHERE undo.undoes = r.change_id AND undo.rests_on IS NULL AND undo.change_id <= next.change_id)),
    by_place AS (
        SELECT drawing_id FROM stays stay
        WHERE is_exact OR NOT (
            EXISTS (SELECT FROM stays rival
                    WHERE rival.drawing_id <> stay.drawing_id AND NOT rival.withdrawn
                      AND rival.came_at < stay.left_at AND stay.left_at <= rival.left_at)
            OR EXISTS (SELECT FROM core.scans_as_given rival
                       WHERE rival.day = scan.day AND rival.observer_id = ANY (spellings) AND NOT rival.set_aside
                         AND rival.minute <> coalesce(scan.minute, -1) AND core.times_fit(rival.minute, stay.minute)))
        ORDER BY withdrawn, is_exact DESC, came_at, drawing_id LIMIT 1)
    SELECT * FROM core.drawing_revisions WHERE drawing_id = (TABLE by_place) ORDER BY revision DESC LIMIT 1;
END
$$;
COMMENT ON FUNCTION core.drawing_of IS 'The latest revision of a scan''s drawing, given all spellings of its observer.';

CREATE OR REPLACE VIEW core.placed_scans AS
WITH names AS MATERIALIZED (
    SELECT observer_id, person_id, observer, array_agg(observer_id) OVER (PARTITION BY person_id) AS spellings
    FROM core.observers_at(core.latest()))
SELECT s.scan_id, i.source, s.import_id, s.page, o.observer, o.person_id, o.observer_id,
       coalesce(d.day, s.day) AS day, coalesce(d.minute, s.minute) AS minute, d.drawing_id,
       coalesce(d.drawing_id = s.drawing_id, false) AS is_pinned,
       s.width, s.height, s.centre_x, s.centre_y, s.radius, s.disc_is_sure, s.set_aside
FROM core.scans_as_given s
JOIN core.imports i ON i.change_id = s.import_id
JOIN names given ON given.observer_id = s.observer_id
LEFT JOIN LATERAL core.drawing_of(s, given.spellings) d ON true
JOIN names o ON o.observer_id = coalesce(d.observer_id, s.observer_id);
COMMENT ON VIEW core.placed_scans IS 'The scans that were not undone, with their drawings'' observers, days and times.';

CREATE OR REPLACE VIEW core.standing_measurements AS
SELECT m.* FROM core.measurements m
WHERE m.change_id NOT IN (SELECT change_id FROM core.struck_changes)
  AND NOT (SELECT dropped FROM core.drawing_revisions WHERE drawing_id = m.drawing_id ORDER BY revision DESC LIMIT 1);
COMMENT ON VIEW core.standing_measurements IS 'The measurements that were not undone, and whose drawing a file still holds.';

CREATE OR REPLACE VIEW scans AS
SELECT scan_id, source, observer, day, time '00:00' + minute * interval '1 minute' AS time, drawing_id,
       centre_x, centre_y, radius, disc_is_sure, width, height, page, set_aside, import_id
FROM core.placed_scans;
COMMENT ON VIEW scans IS 'The scanned sheets. One that belongs to a drawing has that drawing''s observer, day and time.';
COMMENT ON COLUMN scans.scan_id IS 'The scan''s number.';
COMMENT ON COLUMN scans.day IS 'The day in UT; NULL while the scan waits for one.';
COMMENT ON COLUMN scans.drawing_id IS 'The drawing that it belongs to, even if withdrawn; NULL while it has no counts.';
COMMENT ON COLUMN scans.centre_x IS 'The disc''s centre, in pixels from the left of the upright original; NULL if not found.';
COMMENT ON COLUMN scans.centre_y IS 'The disc''s centre, in pixels from the top of the upright original; NULL if not found.';
COMMENT ON COLUMN scans.radius IS 'The disc''s radius in pixels; NULL if not found.';
COMMENT ON COLUMN scans.disc_is_sure IS 'Whether the disc was found beyond doubt, or set by a person.';
COMMENT ON COLUMN scans.width IS 'The upright original''s width in pixels.';
COMMENT ON COLUMN scans.height IS 'The upright original''s height in pixels.';
COMMENT ON COLUMN scans.page IS 'Its page in the file, counted from 1.';
COMMENT ON COLUMN scans.set_aside IS 'Whether a person said that it is no drawing.';
