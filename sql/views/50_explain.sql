-- Where a number comes from, and how it compares.

-- `ks` begins with the day's coefficient. The joint method's k lies `later` of the way to the next, and includes seeing.
-- The continuous method has the joint method's k and weights.
CREATE OR REPLACE FUNCTION core.k_and_weight(
    method text, counted integer, ks float8[], later float8, pairs integer, noise float8, seeing float8)
RETURNS TABLE (k float8, weight float8) LANGUAGE sql IMMUTABLE AS $$
    SELECT k, CASE WHEN k IS NULL THEN 0 WHEN method = 'iterative' THEN pairs
                   WHEN method IN ('joint', 'continuous') THEN 1 / (noise * k) ELSE 1 END
    FROM (SELECT CASE WHEN counted IS NULL THEN NULL
                      WHEN method IN ('joint', 'continuous') THEN ks[1] ^ (1 - later) * ks[2] ^ later / exp(coalesce(seeing, 0))
                      ELSE ks[1] END AS k) own
$$;

CREATE OR REPLACE FUNCTION core.counts_in_words(groups float8, spots float8) RETURNS text LANGUAGE sql STABLE
RETURN round(groups::numeric, 1) || ' groups' || coalesce(' and ' || round(spots::numeric, 1) || ' spots', '');

CREATE OR REPLACE FUNCTION explain_run_day(run integer, on_day date)
RETURNS TABLE (observer text, "time" time, quality float8, groups integer, spots integer,
               k_groups float8, k_spots float8, weight_groups float8, weight_spots float8,
               unused_because text, drawing_id integer, source text, sheet text, line integer, note text)
LANGUAGE plpgsql STABLE AS $$
#variable_conflict use_column
DECLARE
    made core.runs := (SELECT r FROM core.runs r WHERE r.run_id = run);
    result core.series := (SELECT s FROM core.series s WHERE s.run_id = run AND s.day = on_day);
    published text := core.counts_in_words(result.groups, result.spots);
    leaning text := CASE
        WHEN result.observers = 0 THEN format('Filled from the days around it, with %s.', published)
        WHEN result.groups_unsmoothed IS NOT NULL THEN format(
            'Leans on the days around it: its own drawings give %s, and the series has %s.',
            core.counts_in_words(result.groups_unsmoothed, result.spots_unsmoothed), published) END;
BEGIN
    RETURN QUERY
    SELECT d.observer, d.time, d.quality, d.groups, d.spots, k.groups, k.spots,
           k.weight_groups / nullif(sum(k.weight_groups) OVER (), 0), k.weight_spots / nullif(sum(k.weight_spots) OVER (), 0),
           u.reason, d.drawing_id, d.source, d.sheet, d.line,
           nullif(concat_ws(' ', 'Expected ' || core.counts_in_words(slip.expected_groups, slip.expected_spots) || '.',
                            leaning), '')
    FROM drawings_at(made.change_id) d
    JOIN core.observers o ON o.name = d.observer
    LEFT JOIN core.unused_drawings u ON u.run_id = run AND u.drawing_ids @> d.drawing_id
    LEFT JOIN core.slips slip ON slip.run_id = run AND slip.drawing_id = d.drawing_id
    LEFT JOIN LATERAL (
        SELECT g.k AS groups, g.weight AS weight_groups, f.k AS spots, f.weight AS weight_spots
        FROM core.coefficients c, array_position(c.day, result.window_day) AS at,
             LATERAL (SELECT (on_day - c.day[at])::float8 / (c.day[at + 1] - c.day[at]) AS later) knots,
             LATERAL (SELECT d.quality - c.usual_quality AS q) seeing,
             core.k_and_weight(made.method, d.groups, c.k_groups[at:], later, c.pairs_groups[at], c.noise_groups,
                               q * (made.parameters ->> 'seeing_groups')::float8) g,
             core.k_and_weight(made.method, d.spots, c.k_spots[at:], later, c.pairs_spots[at], c.noise_spots,
                               q * (made.parameters ->> 'seeing_spots')::float8) f
        WHERE u.reason IS NULL AND c.run_id = run AND c.observer_id = o.observer_id
          AND c.iteration = result.half_iterations / 2.0 AND c.since <= on_day
        ORDER BY c.since DESC LIMIT 1) k ON true
    WHERE d.day = on_day
    ORDER BY d.observer, d.time;
    IF NOT FOUND AND leaning IS NOT NULL THEN
        note := leaning;
        RETURN NEXT;
    END IF;
END $$;
COMMENT ON FUNCTION explain_run_day IS 'As explain_day, for any run.';

CREATE OR REPLACE FUNCTION explain_day(on_day date, version text DEFAULT NULL)
RETURNS TABLE (observer text, "time" time, quality float8, groups integer, spots integer,
               k_groups float8, k_spots float8, weight_groups float8, weight_spots float8,
               unused_because text, drawing_id integer, source text, sheet text, line integer, note text)
LANGUAGE sql STABLE AS 'SELECT * FROM explain_run_day(core.run_of(version), on_day)';
COMMENT ON FUNCTION explain_day IS
    'Each drawing of a day in a release (by default the latest). The day''s value is the sum of weight × k × count. '
    'Under the continuous method that is the unsmoothed value, and note says so; a filled day has at least its note.';

-- Migration 0003 renamed the old forms of these functions. They stay only if a user's own view calls them.
DO $$
DECLARE
    former text;
BEGIN
    FOREACH former IN ARRAY ARRAY['former_explain_day', 'former_explain_run_day'] LOOP
        BEGIN
            EXECUTE format('DROP FUNCTION IF EXISTS core.%I', former);
        EXCEPTION WHEN dependent_objects_still_exist THEN NULL;
        END;
    END LOOP;
END $$;

CREATE OR REPLACE FUNCTION compare_run_with(run integer, reference text)
RETURNS TABLE (day date, ours float8, theirs float8, scale float8, ours_rescaled float8)
LANGUAGE plpgsql STABLE AS $$
#variable_conflict use_column
DECLARE
    -- A series that was undone may share its name with a later one. The name means the one that has values.
    other core.reference_series := (
        SELECT s FROM core.reference_series s WHERE s.name = lower(reference)
        ORDER BY EXISTS (SELECT FROM core.reference_at(core.latest()) v WHERE v.series_id = s.series_id) DESC,
                 s.series_id DESC
        LIMIT 1);
    smoothed boolean := other.name IN ('silso-smoothed', 'silso-smoothed-north', 'silso-smoothed-south');
BEGIN
    IF other.series_id IS NULL THEN
        RAISE EXCEPTION 'There is no reference series %', reference USING HINT = 'The view reference_series has them.';
    END IF;
    RETURN QUERY
    WITH own AS (
        SELECT m.start, m.groups, m.sunspot_number, m.sunspot_number_north, m.sunspot_number_south
        FROM core.split_means(run, other.period) m WHERE NOT smoothed
        UNION ALL
        SELECT s.month, s.groups, s.sunspot_number, s.sunspot_number_north, s.sunspot_number_south
        FROM run_smoothed s WHERE s.run_id = run AND smoothed
    ), pairs AS (
        SELECT v.day, v.value AS theirs,
               CASE other.quantity WHEN 'groups' THEN own.groups
                    WHEN 'sunspot_number_north' THEN own.sunspot_number_north
                    WHEN 'sunspot_number_south' THEN own.sunspot_number_south
                    ELSE CASE WHEN (SELECT count(sunspot_number) FROM own) = 0 THEN own.groups ELSE own.sunspot_number END
               END AS ours
        FROM own JOIN core.reference_at(core.latest()) v ON v.series_id = other.series_id AND v.day = own.start
    ), fit AS (SELECT sum(ours * theirs) / nullif(sum(theirs * theirs), 0) AS scale FROM pairs WHERE ours IS NOT NULL)
    SELECT p.day, p.ours, p.theirs, fit.scale, p.ours / nullif(fit.scale, 0) FROM pairs p, fit ORDER BY p.day;
END $$;
COMMENT ON FUNCTION compare_run_with IS 'As compare_with, for any run.';

CREATE OR REPLACE FUNCTION compare_with(reference text, version text DEFAULT NULL)
RETURNS TABLE (day date, ours float8, theirs float8, scale float8, ours_rescaled float8)
LANGUAGE sql STABLE AS 'SELECT * FROM compare_run_with(core.run_of(version), reference)';
COMMENT ON FUNCTION compare_with IS
    'A release beside a reference series, with the scale ours/theirs fitted through the origin. '
    'Ours is groups if the reference is, or if the release has nothing else; and a hemisphere if the reference is.';
