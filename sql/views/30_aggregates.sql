-- Time scales, and means by SILSO's formulas. A period without any day has no row, and is never 0.

CREATE OR REPLACE FUNCTION decimal_year(day date, days integer DEFAULT 1) RETURNS double precision
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN date_part('year', day)
     + (date_part('doy', day) - 1 + days / 2::float8) / date_part('doy', make_date(date_part('year', day)::integer, 12, 31));
COMMENT ON FUNCTION decimal_year IS 'The middle of a day, or of so many days from it on, as a year with its fraction.';

-- Rotation 1690 began at Julian date 2444235.34, and the mean synodic period is 27.2753 days.
CREATE OR REPLACE FUNCTION carrington_rotation(day date) RETURNS double precision
LANGUAGE sql IMMUTABLE PARALLEL SAFE RETURN 1690 + (day - DATE '2000-01-01' + 2451545 - 2444235.34::float8) / 27.2753;
COMMENT ON FUNCTION carrington_rotation IS 'The mean Carrington rotation at noon UT, with its fraction.';

CREATE OR REPLACE FUNCTION core.north_share(north float8, split float8, total float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN total = 0 THEN north WHEN 2 * split >= total THEN north / split END;
COMMENT ON FUNCTION core.north_share IS
    'The north''s share of a period: that of its split days, if they hold at least half of its total.';

CREATE OR REPLACE FUNCTION core.to_be_split(observed float8, total float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE RETURN CASE WHEN observed > 0 THEN observed ELSE total END;
COMMENT ON FUNCTION core.to_be_split IS
    'The total for core.north_share. Filled days have no split, so they count only where the observed days show nothing.';

CREATE OR REPLACE FUNCTION core.split_means(run integer, period text)
RETURNS TABLE (start date, groups float8, spots float8, sunspot_number float8, groups_sigma float8,
               spots_sigma float8, sunspot_number_sigma float8, days integer, observations integer,
               groups_north float8, groups_south float8, spots_north float8, spots_south float8,
               sunspot_number_north float8, sunspot_number_south float8, filled_days integer)
LANGUAGE sql STABLE AS $$
    SELECT m.start, m.g, m.f, m.r, m.g_sigma, m.f_sigma, m.r_sigma, m.days, m.observations,
           north.g, m.g - north.g, north.f, m.f - north.f, north.r, m.r - north.r, m.filled_days
    FROM (SELECT date_trunc(period, s.day::timestamp)::date AS start,
                 avg(s.groups) AS g, avg(s.spots) AS f, avg(10 * s.groups + s.spots) AS r,
                 sqrt(sum(n * s.groups_sigma ^ 2)
                      / sum(n) FILTER (WHERE s.groups_sigma IS NOT NULL)) AS g_sigma,
                 sqrt(sum(n * s.spots_sigma ^ 2)
                      / sum(n) FILTER (WHERE s.spots_sigma IS NOT NULL)) AS f_sigma,
                 sqrt(sum(n * s.sunspot_number_sigma ^ 2)
                      / sum(n) FILTER (WHERE s.sunspot_number_sigma IS NOT NULL)) AS r_sigma,
                 count(*) FILTER (WHERE observed)::integer AS days,
                 count(*) FILTER (WHERE NOT observed)::integer AS filled_days, sum(s.observers)::integer AS observations,
                 core.north_share(sum(s.groups_north), sum(s.groups) FILTER (WHERE s.groups_north IS NOT NULL),
                                  core.to_be_split(sum(s.groups) FILTER (WHERE observed), sum(s.groups))) AS g_share,
                 core.north_share(sum(s.spots_north), sum(s.spots) FILTER (WHERE s.spots_north IS NOT NULL),
                                  core.to_be_split(sum(s.spots) FILTER (WHERE observed), sum(s.spots))) AS f_share,
                 -- R is a mean over the days with spots counted, so the groups within it are those days' too.
                 core.north_share(sum(s.groups_north) FILTER (WHERE s.spots IS NOT NULL),
                                  sum(s.groups) FILTER (WHERE s.groups_north IS NOT NULL AND s.spots IS NOT NULL),
                                  core.to_be_split(sum(s.groups) FILTER (WHERE observed AND s.spots IS NOT NULL),
                                                   sum(s.groups) FILTER (WHERE s.spots IS NOT NULL))) AS g_share_in_r
          FROM core.series s, LATERAL (SELECT s.observers > 0 AS observed, greatest(s.observers, 1) AS n) counted
          WHERE s.run_id = run GROUP BY 1) m,
         LATERAL (SELECT (m.r - m.f) * m.g_share_in_r + m.f * m.f_share AS r) unrounded,
         LATERAL (SELECT m.g * m.g_share AS g, m.f * m.f_share AS f,
                         CASE WHEN unrounded.r > m.r THEN m.r ELSE unrounded.r END AS r) north
$$;
COMMENT ON FUNCTION core.split_means IS
    'The plain mean of each month or year, its halves, and σ = sqrt(Σ N σ² / Σ N) over days with a σ. A filled day has N = 1.';

CREATE OR REPLACE FUNCTION core.means(run integer, period text)
RETURNS TABLE (start date, groups float8, spots float8, sunspot_number float8, groups_sigma float8,
               spots_sigma float8, sunspot_number_sigma float8, days integer, observations integer)
LANGUAGE sql STABLE AS $$
    SELECT m.start, m.groups, m.spots, m.sunspot_number, m.groups_sigma, m.spots_sigma, m.sunspot_number_sigma,
           m.days, m.observations
    FROM core.split_means(run, period) m
$$;
COMMENT ON FUNCTION core.means IS 'As core.split_means, without the halves.';

CREATE OR REPLACE VIEW run_monthly AS
SELECT r.run_id, m.start AS month, decimal_year(m.start, (m.start + interval '1 month')::date - m.start) AS decimal_year,
       m.groups, m.spots, m.sunspot_number, m.groups_sigma, m.spots_sigma, m.sunspot_number_sigma, m.days, m.observations,
       m.groups_north, m.groups_south, m.spots_north, m.spots_south, m.sunspot_number_north, m.sunspot_number_south,
       m.filled_days
FROM core.runs r, core.split_means(r.run_id, 'month') m;
COMMENT ON VIEW run_monthly IS 'Each run''s monthly means. σ is the typical daily σ, as in SILSO''s files.';

CREATE OR REPLACE VIEW run_yearly AS
SELECT r.run_id, date_part('year', y.start)::integer AS year, date_part('year', y.start) + 0.5 AS decimal_year,
       y.groups, y.spots, y.sunspot_number, y.groups_sigma, y.spots_sigma, y.sunspot_number_sigma, y.days, y.observations,
       y.groups_north, y.groups_south, y.spots_north, y.spots_south, y.sunspot_number_north, y.sunspot_number_south,
       y.filled_days
FROM core.runs r, core.split_means(r.run_id, 'year') y;
COMMENT ON VIEW run_yearly IS 'Each run''s yearly means, taken over days.';

CREATE OR REPLACE VIEW run_smoothed AS
SELECT r.run_id, s.month, decimal_year(s.month, (s.month + interval '1 month')::date - s.month) AS decimal_year,
       s.groups, s.spots, s.sunspot_number, s.groups_sigma, s.spots_sigma, s.sunspot_number_sigma, s.days, s.observations,
       s.groups_north, s.groups_south, s.spots_north, s.spots_south, s.sunspot_number_north, s.sunspot_number_south,
       s.filled_days
FROM core.runs r, LATERAL (
    SELECT (m.start + shift * interval '1 month')::date AS month,
           sum(w * m.groups) / 12 AS groups, sum(w * m.spots) / 12 AS spots,
           sum(w * m.sunspot_number) / 12 AS sunspot_number,
           sqrt(sum(w * m.groups_sigma ^ 2) / sum(w) FILTER (WHERE m.groups_sigma IS NOT NULL)) AS groups_sigma,
           sqrt(sum(w * m.spots_sigma ^ 2) / sum(w) FILTER (WHERE m.spots_sigma IS NOT NULL)) AS spots_sigma,
           sqrt(sum(w * m.sunspot_number_sigma ^ 2) / sum(w) FILTER (WHERE m.sunspot_number_sigma IS NOT NULL))
               AS sunspot_number_sigma,
           sum(m.days)::integer AS days, sum(m.filled_days)::integer AS filled_days,
           sum(m.observations)::integer AS observations,
           CASE count(m.groups_north) WHEN 13 THEN sum(w * m.groups_north) / 12 END AS groups_north,
           CASE count(m.groups_south) WHEN 13 THEN sum(w * m.groups_south) / 12 END AS groups_south,
           CASE count(m.spots_north) WHEN 13 THEN sum(w * m.spots_north) / 12 END AS spots_north,
           CASE count(m.spots_south) WHEN 13 THEN sum(w * m.spots_south) / 12 END AS spots_south,
           CASE count(m.sunspot_number_north) WHEN 13 THEN sum(w * m.sunspot_number_north) / 12 END AS sunspot_number_north,
           CASE count(m.sunspot_number_south) WHEN 13 THEN sum(w * m.sunspot_number_south) / 12 END AS sunspot_number_south
    FROM core.split_means(r.run_id, 'month') m, generate_series(-6, 6) AS shift,
         LATERAL (SELECT CASE abs(shift) WHEN 6 THEN 0.5 ELSE 1 END::float8 AS w) weight
    GROUP BY 1 HAVING count(*) = 13) s;
COMMENT ON VIEW run_smoothed IS 'Each run''s 13-month mean, the two outer months at half weight. It needs all 13.';
