-- The recipe of the next release.

CREATE OR REPLACE VIEW core.next_recipe AS
WITH published AS (
    SELECT run_id, row_number() OVER (ORDER BY major, minor) AS number,
           run_id IN (SELECT run_id FROM core.withdrawals) AS is_withdrawn
    FROM core.releases)
SELECT run_id, recipe, asked, algorithm
FROM (SELECT run_id, recipe, asked, algorithm, is_withdrawn, number AS releases_before, 0 AS setting_id
      FROM published JOIN core.runs USING (run_id)
      UNION ALL
      SELECT NULL, recipe, asked, algorithm, false, releases_before, setting_id FROM core.recipe_settings) candidates
ORDER BY is_withdrawn, releases_before DESC, setting_id DESC LIMIT 1;
COMMENT ON VIEW core.next_recipe IS
    'The later of the last setting and the latest release. A withdrawn release counts only where there is neither.';

CREATE OR REPLACE VIEW recipe AS
SELECT (SELECT version FROM core.latest_release) AS version, recipe ->> 'method' AS method, algorithm, recipe
FROM core.next_recipe;
COMMENT ON VIEW recipe IS
    'What the next release will be made with, and the latest version. Empty until a recipe is set or a release made.';
