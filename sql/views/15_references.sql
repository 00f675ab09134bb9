-- Reference series, for comparison.

CREATE OR REPLACE VIEW core.standing_references AS
SELECT v.*
FROM core.reference_values v
WHERE v.change_id IN (TABLE core.standing_changes)
  AND coalesce(v.origin_id, v.change_id) IN (TABLE core.standing_changes);
COMMENT ON VIEW core.standing_references IS 'Every version of a reference value that is not undone.';

CREATE OR REPLACE FUNCTION core.reference_at(state integer) RETURNS SETOF core.reference_values
LANGUAGE sql STABLE AS $$
    SELECT *
    FROM (SELECT DISTINCT ON (v.series_id, v.day) v.*
          FROM core.reference_values v
          WHERE v.change_id <= state
            AND v.change_id NOT IN (SELECT change_id FROM core.struck_at(state))
            AND (v.origin_id IS NULL OR v.origin_id NOT IN (SELECT change_id FROM core.struck_at(state)))
          ORDER BY v.series_id, v.day, v.change_id DESC) latest
    WHERE latest.value IS NOT NULL
$$;
COMMENT ON FUNCTION core.reference_at IS 'Each reference value as it stood after a change.';

CREATE OR REPLACE VIEW reference_series AS
SELECT s.name AS reference, s.quantity, s.period, v.day, v.value, v.sigma, v.observations, v.provisional
FROM core.reference_series s
CROSS JOIN LATERAL (SELECT * FROM core.reference_at(core.latest()) v WHERE v.series_id = s.series_id) v;
COMMENT ON VIEW reference_series IS 'Imported series such as SILSO''s, at their latest values. A missing value has no row.';
