-- Does activity come back after one rotation? The autocorrelation of departures from the monthly mean.
WITH departure AS MATERIALIZED (
    SELECT day, groups - avg(groups) OVER (PARTITION BY date_trunc('month', day)) AS groups
    FROM (SELECT day, coalesce(groups_unsmoothed, groups) AS groups FROM daily WHERE observers > 0) observed)
SELECT lag, round(corr(a.groups, b.groups)::numeric, 3) AS r
FROM generate_series(1, 35) AS lag, departure a, departure b
WHERE b.day = a.day + lag GROUP BY lag ORDER BY lag
