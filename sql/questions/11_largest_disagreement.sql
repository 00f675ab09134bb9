-- On which day did the observers disagree most, and which lines of which files say so?
SELECT worst.day, e.observer, e.groups, e.spots, e.k_spots, e.weight_spots, e.source, e.line, e.drawing_id
FROM (SELECT day FROM daily WHERE observers > 0 ORDER BY sunspot_number_sigma DESC NULLS LAST, day LIMIT 1) worst,
     explain_day(worst.day) e
