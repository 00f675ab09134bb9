-- Runs of the compositor.

CREATE OR REPLACE VIEW runs AS
SELECT run_id, method, parameters, created_at, algorithm, software, change_id, notices FROM core.runs;
COMMENT ON VIEW runs IS 'Every stored composition of the archive.';

CREATE OR REPLACE VIEW run_series AS
SELECT run_id, day, groups, spots, 10 * groups + spots AS sunspot_number,
       groups_sigma, spots_sigma, sunspot_number_sigma, observers::integer, scale_sigma,
       groups_north, groups - groups_north AS groups_south, spots_north, spots - spots_north AS spots_south,
       10 * groups_north + spots_north AS sunspot_number_north,
       (10 * groups + spots) - (10 * groups_north + spots_north) AS sunspot_number_south,
       groups_unsmoothed, spots_unsmoothed, 10 * groups_unsmoothed + spots_unsmoothed AS sunspot_number_unsmoothed
FROM core.series;
COMMENT ON VIEW run_series IS 'Each run''s daily series. A day without a value has no row.';

CREATE OR REPLACE VIEW run_coefficients AS
SELECT c.run_id, c.iteration, k.day, o.name AS observer, k.k_groups, k.k_spots, k.pairs_groups, k.pairs_spots,
       k.k_groups_sigma, k.k_spots_sigma,
       CASE WHEN c.since = '1600-01-01' THEN 1 ELSE 1 + (
           SELECT count(DISTINCT step.since)::integer FROM core.coefficients step
           WHERE step.run_id = c.run_id AND step.observer_id = c.observer_id
             AND step.since BETWEEN '1600-01-02' AND c.since) END AS spell,
       nullif(c.since, '1600-01-01') AS since
FROM core.coefficients c
JOIN core.observers o USING (observer_id)
CROSS JOIN unnest(c.day, c.k_groups, c.k_spots, c.pairs_groups, c.pairs_spots, c.k_groups_sigma, c.k_spots_sigma)
    AS k (day, k_groups, k_spots, pairs_groups, pairs_spots, k_groups_sigma, k_spots_sigma);
COMMENT ON VIEW run_coefficients IS 'Each observer''s coefficients in each window of each run.';

CREATE OR REPLACE VIEW run_unused AS
SELECT u.run_id, u.reason, drawing_id, NULL::integer AS finding_id, s.expected_groups, s.expected_spots
FROM core.unused_drawings u
CROSS JOIN unnest(u.drawing_ids) AS ids
CROSS JOIN generate_series(lower(ids), upper(ids) - 1) AS drawing_id
LEFT JOIN core.slips s USING (run_id, drawing_id)
UNION ALL
SELECT r.run_id, 'quarantined', NULL, q.finding_id, NULL, NULL
FROM core.runs r, core.quarantine_at(r.change_id) q;
COMMENT ON VIEW run_unused IS 'Each drawing or quarantined row that a run did not use, and why.';

CREATE OR REPLACE VIEW run_health AS
SELECT h.run_id, o.name AS observer, h.quantity, h.from_year, h.to_year, h.factor, h.partners, h.flagged
FROM core.observer_health h JOIN core.observers o USING (observer_id);
COMMENT ON VIEW run_health IS 'Each observer''s largest change of k within four years, for each run.';
