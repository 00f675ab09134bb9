-- Where are the longest stretches without an observed day?
SELECT previous + 1 AS first_missing, day - 1 AS last_missing, day - previous - 1 AS days
FROM (SELECT day, lag(day) OVER (ORDER BY day) AS previous FROM daily WHERE observers > 0) steps
WHERE day - previous > 1 ORDER BY days DESC, first_missing LIMIT 10
