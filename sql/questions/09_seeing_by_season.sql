-- In which months is the seeing best?
SELECT extract(month FROM day) AS month, count(quality) AS drawings, round(avg(quality)::numeric, 2) AS quality
FROM drawings GROUP BY 1 ORDER BY 1
