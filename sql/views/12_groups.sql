-- The Sun's rotation against the Earth's mean motion, then the ellipse of the orbit, then the tilt of the Sun's equator.
-- The constants are fitted to etl/geometry/sun.py. The sum is named once, so that PostgreSQL folds the function into a query.
CREATE OR REPLACE FUNCTION core.carrington_longitude(days_since_2000 float8, central_meridian_distance float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN (((central_meridian_distance + 8.2949 - 13.19879092 * days_since_2000
          + (1.9146 - 1.3e-7 * days_since_2000) * sin(6.23152 + 0.01720197 * days_since_2000)
          + 0.02 * sin(2 * (6.23152 + 0.01720197 * days_since_2000))
          - 0.23 * sin(2 * (3.56128 + 0.01720212 * days_since_2000 + 0.0334 * sin(6.23152 + 0.01720197 * days_since_2000)))
         ) * 100)::bigint % 36000 + 36000) % 36000 / 100::float8;
COMMENT ON FUNCTION core.carrington_longitude IS 'Of a place at a time, in days from 2000-01-01 00:00 UT; good to 0.02 degrees.';

-- Several files may give the same set of groups. A group's source is the first of those files that is not undone.
-- A drawing without a time gets no Carrington longitude: noon would be up to 6.6 degrees wrong, and look exact.
CREATE OR REPLACE VIEW sunspot_groups AS
SELECT r.drawing_id, r.day, time '00:00' + r.minute * interval '1 minute' AS time, o.observer,
       g.spots, g.latitude, g.central_meridian_distance, g.hemisphere, g.area, g.group_class, g.region,
       origin.source, g.sheet, g.line, g.origin_id AS import_id,
       coalesce(g.carrington_longitude,
                core.carrington_longitude(r.day - DATE '2000-01-01' + r.minute / 1440::float8, g.central_meridian_distance)
       ) AS carrington_longitude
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
COMMENT ON COLUMN sunspot_groups.carrington_longitude IS
    'Degrees from 0 to 360: the source''s, or else from the time and the distance from the meridian. NULL without a time.';
