-- Who carries the series alone, and on how many days?
SELECT observer, count(*) AS days_alone
FROM (SELECT min(observer) AS observer FROM drawings GROUP BY day HAVING count(DISTINCT observer) = 1) days
GROUP BY observer ORDER BY days_alone DESC, observer
