-- I cited version 1.0. How far has each year moved since?
SELECT year, round(cited.sunspot_number::numeric, 2) AS cited, round(latest.sunspot_number::numeric, 2) AS latest
FROM release_yearly cited JOIN yearly latest USING (year)
WHERE cited.version = '1.0' ORDER BY abs(latest.sunspot_number - cited.sunspot_number) DESC, year
