-- Does our scale drift against SILSO's? It needs SILSO's daily series in the archive, as the reference silso.
SELECT extract(year FROM day) AS year, round((sum(ours_rescaled) / nullif(sum(theirs), 0))::numeric, 3) AS ratio
FROM compare_with('silso') JOIN daily USING (day) WHERE observers > 0 GROUP BY 1 ORDER BY 1
