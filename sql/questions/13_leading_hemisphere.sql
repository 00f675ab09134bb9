-- Which hemisphere was the more active, year by year? 1 is all north, and -1 all south.
SELECT year, round(groups_north::numeric, 2) AS north, round(groups_south::numeric, 2) AS south,
       round(((groups_north - groups_south) / nullif(groups, 0))::numeric, 2) AS asymmetry
FROM yearly WHERE groups_north IS NOT NULL ORDER BY year
