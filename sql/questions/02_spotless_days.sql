-- What share of the observed days was spotless, year by year?
SELECT extract(year FROM day) AS year, count(*) AS days, round(avg((groups < 0.5)::integer), 3) AS spotless_share
FROM daily WHERE observers > 0 GROUP BY 1 ORDER BY 1
