-- Whose way of counting spots changed most? Per cent a decade, from the last pass of the latest release.
WITH latest AS (SELECT * FROM release_coefficients WHERE version = (SELECT version FROM releases WHERE is_latest))
SELECT observer, round(1000 * regr_slope(ln(k_spots), decimal_year(day))::numeric, 1) AS per_cent_a_decade
FROM latest WHERE iteration = (SELECT max(iteration) FROM latest) AND pairs_spots >= 100
GROUP BY observer HAVING count(*) > 2 ORDER BY abs(regr_slope(ln(k_spots), decimal_year(day))) DESC
