-- The records of split $1 with the indexes $3 (null for all), and whether each could be stored under prefix $2.
-- Their slugs are locked in order, so that two tickets do not deadlock.
WITH candidate AS (
    SELECT *, count(*) OVER (PARTITION BY slug) AS sharers
    FROM (
        SELECT index, with_prefix(identifier, $2) COLLATE "C" AS slug, valid,
               CASE WHEN NOT valid THEN problems::jsonb -> 0 ->> 'message' END AS reason
        FROM staged_record
        WHERE run_id = $1 AND ($3::integer[] IS NULL OR index IN (SELECT unnest($3::integer[])))
    ) chosen
    ORDER BY slug
), locked AS MATERIALIZED (
    SELECT *, (SELECT true FROM slug WHERE slug.slug = candidate.slug FOR UPDATE) AS found FROM candidate
)
SELECT index, slug, valid, reason, sharers, found FROM locked ORDER BY index
