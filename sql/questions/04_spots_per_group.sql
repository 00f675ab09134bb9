-- Are groups richer in spots when the Sun is more active?
SELECT year, round(groups::numeric, 2) AS groups, round((spots / groups)::numeric, 2) AS spots_per_group
FROM yearly WHERE groups > 0 ORDER BY year
