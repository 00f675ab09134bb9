-- Where a number comes from, and how it compares.

CREATE OR REPLACE FUNCTION explain_run_day(run integer, on_day date)
RETURNS TABLE (observer text, "time" time, quality float8, groups integer, spots integer,
               k_groups float8, k_spots float8, weight_groups float8, weight_spots float8,
               unused_because text, drawing_id integer, source text, sheet text, line integer)
LANGUAGE plpgsql STABLE AS $$
#variable_conflict use_column
DECLARE
    made core.runs := (SELECT r FROM core.runs r WHERE r.run_id = run);
    result core.series := (SELECT s FROM core.series s WHERE s.run_id = run AND s.day = on_day);
BEGIN
    RETURN QUERY
    SELECT d.observer, d.time, d.quality, d.groups, d.spots, k.groups, k.spots,
           k.weight_groups / nullif(sum(k.weight_groups) OVER (), 0), k.weight_spots / nullif(sum(k.weight_spots) OVER (), 0),
           u.reason, d.drawing_id, d.source, d.sheet, d.line
    FROM drawings_at(made.change_id) d
    JOIN core.observers o ON o.name = d.observer
    LEFT JOIN core.unused_drawings u ON u.run_id = run AND u.drawing_ids @> d.drawing_id
    LEFT JOIN LATERAL (
        SELECT c.k_groups[at] AS groups, CASE WHEN d.spots IS NOT NULL THEN c.k_spots[at] END AS spots,
               CASE WHEN made.method = 'iterative' THEN c.pairs_groups[at] ELSE 1 END::float8 AS weight_groups,
               CASE WHEN d.spots IS NULL OR c.k_spots[at] IS NULL THEN 0
                    WHEN made.method = 'iterative' THEN c.pairs_spots[at] ELSE 1 END::float8 AS weight_spots
        FROM core.coefficients c, array_position(c.day, result.window_day) AS at
        WHERE u.reason IS NULL AND c.run_id = run AND c.observer_id = o.observer_id
          AND c.iteration = result.half_iterations / 2.0) k ON true
    WHERE d.day = on_day
    ORDER BY d.observer, d.time;
END $$;
COMMENT ON FUNCTION explain_run_day IS 'As explain_day, for any run.';

CREATE OR REPLACE FUNCTION explain_day(on_day date, version text DEFAULT NULL)
RETURNS TABLE (observer text, "time" time, quality float8, groups integer, spots integer,
               k_groups float8, k_spots float8, weight_groups float8, weight_spots float8,
               unused_because text, drawing_id integer, source text, sheet text, line integer)
LANGUAGE sql STABLE AS 'SELECT * FROM explain_run_day(core.run_of(version), on_day)';
COMMENT ON FUNCTION explain_day IS
    'Each drawing of a day in a release (by default the latest). The day''s value is the sum of weight × k × count.';

CREATE OR REPLACE FUNCTION compare_run_with(run integer, reference text)
RETURNS TABLE (day date, ours float8, theirs float8, scale float8, ours_rescaled float8)
LANGUAGE plpgsql STABLE AS $$
#variable_conflict use_column
DECLARE
    other core.reference_series := (SELECT s FROM core.reference_series s WHERE s.name = lower(reference));
BEGIN
    IF other.series_id IS NULL THEN
        RAISE EXCEPTION 'There is no reference series %', reference USING HINT = 'The view reference_series has them.';
    END IF;
    RETURN QUERY
    WITH own AS (
        SELECT m.start, m.groups, m.sunspot_number FROM core.means(run, other.period) m WHERE other.name <> 'silso-smoothed'
        UNION ALL
        SELECT s.month, s.groups, s.sunspot_number FROM run_smoothed s WHERE s.run_id = run AND other.name = 'silso-smoothed'
    ), pairs AS (
        SELECT v.day, v.value AS theirs,
               CASE other.quantity WHEN 'groups' THEN own.groups ELSE coalesce(own.sunspot_number, own.groups) END AS ours
        FROM own JOIN core.reference_at(core.latest()) v ON v.series_id = other.series_id AND v.day = own.start
    ), fit AS (SELECT sum(ours * theirs) / nullif(sum(theirs * theirs), 0) AS scale FROM pairs)
    SELECT p.day, p.ours, p.theirs, fit.scale, p.ours / nullif(fit.scale, 0) FROM pairs p, fit ORDER BY p.day;
END $$;
COMMENT ON FUNCTION compare_run_with IS 'As compare_with, for any run.';

CREATE OR REPLACE FUNCTION compare_with(reference text, version text DEFAULT NULL)
RETURNS TABLE (day date, ours float8, theirs float8, scale float8, ours_rescaled float8)
LANGUAGE sql STABLE AS 'SELECT * FROM compare_run_with(core.run_of(version), reference)';
COMMENT ON FUNCTION compare_with IS
    'A release beside a reference series, with the scale ours/theirs fitted through the origin. '
    'Ours is groups if the reference is, or if the release has nothing else.';
