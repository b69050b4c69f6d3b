-- Creates the slugs $1, or merges the language maps $2 into their labels, as run $3.
-- A slug that another ticket creates meanwhile breaks the primary key, and this ticket is run again.
WITH change AS MATERIALIZED (
    SELECT given.slug, found.old, coalesce((found.old).label, '{}') || given.label AS label, given.place
    FROM unnest($1::text[], $2::jsonb[]) WITH ORDINALITY given (slug, label, place)
    LEFT JOIN LATERAL (SELECT s AS old FROM slug s WHERE slug = given.slug COLLATE "C" FOR UPDATE) found ON true
), judged AS MATERIALIZED (
    SELECT *, CASE WHEN (old).slug IS NULL THEN 'created' WHEN (old).label = label THEN 'unchanged' ELSE 'updated' END
        AS action
    FROM change
), created AS (
    INSERT INTO slug (slug, label) SELECT slug, label FROM judged WHERE action = 'created'
), updated AS (
    -- Every row conflicts: this is an update by key that no plan can turn into a scan.
    INSERT INTO slug (slug, label) SELECT slug, label FROM judged WHERE action = 'updated'
    ON CONFLICT (slug) DO UPDATE SET label = excluded.label
)
INSERT INTO history (run_id, kind, key, reference, title, action, prior)
SELECT $3, 'slug', slug, slug, coalesce(label -> 'none' ->> 0, jsonb_path_query_first(label, '$.*[0]') #>> '{}'), action,
       CASE WHEN action = 'updated' THEN to_jsonb(old) END
FROM judged
ORDER BY place
