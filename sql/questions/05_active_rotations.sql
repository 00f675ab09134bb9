-- Which well-observed Carrington rotations were the most active?
SELECT floor(carrington_rotation) AS rotation, min(day) AS first_day, round(avg(sunspot_number)) AS sunspot_number
FROM daily GROUP BY 1 HAVING count(*) FILTER (WHERE observers > 0) >= 14 ORDER BY 3 DESC LIMIT 10
