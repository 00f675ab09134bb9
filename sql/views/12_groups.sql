-- Several files may give the same set of groups. Each group is told of the first that still stands.

CREATE OR REPLACE VIEW sunspot_groups AS
SELECT r.drawing_id, r.day, time '00:00' + r.minute * interval '1 minute' AS time, o.observer,
       g.spots, g.latitude, g.central_meridian_distance, g.hemisphere, g.area, g.group_class, g.region,
       origin.source, g.sheet, g.line, g.origin_id AS import_id, g.carrington_longitude
FROM core.revisions_at(core.latest()) r
JOIN core.observers_at(core.latest()) o USING (observer_id)
JOIN (SELECT DISTINCT ON (drawing_id, group_set, number) *
      FROM core.single_groups
      ORDER BY drawing_id, group_set, number,
               origin_id IN (SELECT change_id FROM core.struck_changes), change_id, origin_id) g USING (drawing_id, group_set)
LEFT JOIN core.imports origin ON origin.change_id = g.origin_id;
COMMENT ON VIEW sunspot_groups IS 'Each group of the drawings in use, where the source has a row for each.';
COMMENT ON COLUMN sunspot_groups.latitude IS 'Degrees, north positive; NULL if unknown.';
COMMENT ON COLUMN sunspot_groups.central_meridian_distance IS 'Degrees from the central meridian, west positive.';
COMMENT ON COLUMN sunspot_groups.hemisphere IS 'north or south; NULL if unknown.';
COMMENT ON COLUMN sunspot_groups.area IS 'Millionths of the hemisphere.';
COMMENT ON COLUMN sunspot_groups.group_class IS 'The Zurich or McIntosh class.';
COMMENT ON COLUMN sunspot_groups.region IS 'The region''s number, as the source gives it.';
COMMENT ON COLUMN sunspot_groups.carrington_longitude IS 'Degrees from 0 to 360, where the source gives it.';
