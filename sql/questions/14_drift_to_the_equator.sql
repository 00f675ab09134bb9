-- How do groups drift towards the equator over a cycle (Spörer's law)?
SELECT extract(year FROM day) AS year, count(*) AS groups,
       round(avg(latitude) FILTER (WHERE hemisphere = 'north')::numeric, 1) AS north,
       round(avg(latitude) FILTER (WHERE hemisphere = 'south')::numeric, 1) AS south
FROM sunspot_groups WHERE latitude IS NOT NULL GROUP BY 1 ORDER BY 1
