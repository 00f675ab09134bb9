-- What waits for a person, as Mend and the commands `slips` and `warnings` list it.
-- OFFSET 0 makes PostgreSQL look each drawing up by its index, instead of finding the latest revision of every drawing.

-- A confirmation is of counts on a day, as with a doubt. So a later run with the same verdict does not ask again.
CREATE OR REPLACE VIEW core.open_slips AS
SELECT s.drawing_id, r.origin_id, r.sheet, r.line, s.expected_groups, s.expected_spots
FROM (SELECT run_id, change_id FROM core.runs ORDER BY run_id DESC LIMIT 1) run
JOIN core.slips s USING (run_id),
LATERAL (SELECT * FROM core.latest_revisions WHERE drawing_id = s.drawing_id OFFSET 0) r,
LATERAL (SELECT * FROM core.latest_revisions_at(run.change_id) WHERE drawing_id = s.drawing_id OFFSET 0) judged
WHERE NOT r.withdrawn
  AND (r.observer_id, r.day, r.groups, r.spots)
      IS NOT DISTINCT FROM (judged.observer_id, judged.day, judged.groups, judged.spots)
  AND NOT EXISTS (SELECT FROM core.confirmations vouched
                  WHERE vouched.drawing_id = s.drawing_id
                    AND (r.day, r.groups, r.spots) IS NOT DISTINCT FROM (vouched.day, vouched.groups, vouched.spots));
COMMENT ON VIEW core.open_slips IS 'The drawings that the latest run took for slips, and that nobody has changed or confirmed since.';

-- Dismissing finding 7 stores a resolution with the fingerprint 'warning 7'.
CREATE OR REPLACE VIEW core.open_warnings AS
SELECT f.finding_id, coalesce(f.origin_id, f.change_id) AS import_id, f.sheet, f.line, f.message, f.said
FROM core.findings_at(core.latest()) f
WHERE f.severity = 'warning' AND f.drawing_id IS NULL
  AND NOT EXISTS (SELECT FROM core.resolutions_at(core.latest()) r WHERE r.fingerprint = 'warning ' || f.finding_id);
COMMENT ON VIEW core.open_warnings IS 'The warnings that nobody has dismissed, except those that put a drawing in doubt.';

-- The number of a doubt or a slip is its drawing's; that of a row, a month or a warning is its finding's.
-- A slip has no stored message. Its `said` holds the counts that the run expected.
CREATE OR REPLACE VIEW core.waiting AS
WITH doubted AS MATERIALIZED (
    SELECT DISTINCT ON (drawing_id) * FROM core.drawing_doubts_at(core.latest())
    ORDER BY drawing_id, is_of_its_month DESC, finding_id DESC),
items (need, rank, number, import_id, sheet, line, message, said, fields) AS (
    SELECT 'row', 1, finding_id, coalesce(origin_id, change_id), sheet, line, message, said, fields
    FROM core.quarantine_at(core.latest())
    UNION ALL
    SELECT 'month', 2, finding_id, r.origin_id, r.sheet, r.line, f.message, f.said,
           jsonb_build_object('observer', o.observer, 'month', to_char(r.day, 'YYYY-MM'))
    FROM (SELECT finding_id, max(drawing_id) AS last FROM doubted WHERE is_of_its_month GROUP BY finding_id) m
    JOIN core.findings f USING (finding_id),
    LATERAL (SELECT * FROM core.latest_revisions WHERE drawing_id = m.last OFFSET 0) r
    JOIN core.observers_at(core.latest()) o USING (observer_id)
    UNION ALL
    SELECT 'doubt', 3, d.drawing_id, r.origin_id, r.sheet, r.line, d.message, d.said, jsonb_build_object()
    FROM doubted d, LATERAL (SELECT * FROM core.latest_revisions WHERE drawing_id = d.drawing_id OFFSET 0) r
    WHERE NOT d.is_of_its_month
    UNION ALL
    SELECT 'slip', 4, drawing_id, origin_id, sheet, line, '',
           jsonb_build_object('groups', expected_groups, 'spots', expected_spots), jsonb_build_object()
    FROM core.open_slips WHERE drawing_id NOT IN (SELECT drawing_id FROM doubted)
    UNION ALL
    SELECT 'warning', 5, finding_id, import_id, sheet, line, message, said, jsonb_build_object()
    FROM core.open_warnings)
SELECT items.*, i.source, c.author
FROM items JOIN core.changes c ON c.change_id = items.import_id JOIN core.imports i USING (change_id);
COMMENT ON VIEW core.waiting IS 'Quarantined rows, months and drawings in doubt, slips and warnings. Rank 1 is the most pressing.';
