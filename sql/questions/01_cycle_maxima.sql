-- When were the maxima, and how high? A maximum is the highest smoothed month within four years either way.
SELECT month, round(sunspot_number::numeric, 1) AS sunspot_number
FROM (SELECT month, sunspot_number,
             max(sunspot_number) OVER (ORDER BY month RANGE BETWEEN '4 years' PRECEDING AND '4 years' FOLLOWING) AS peak
      FROM smoothed) months
WHERE sunspot_number = peak ORDER BY month
