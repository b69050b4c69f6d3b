-- Deletes the terms $2 and the slugs $3 as run $1. Gives the kind, key, title and last state of each.
WITH terms AS (
    DELETE FROM term WHERE id = ANY ($2::text[]) RETURNING 'term' AS kind, id AS key, label AS title, to_jsonb(term) AS state
), slugs AS (
    DELETE FROM slug WHERE slug = ANY ($3::text[])
    RETURNING 'slug' AS kind, slug, coalesce(label -> 'none' ->> 0, jsonb_path_query_first(label, '$.*[0]') #>> '{}'),
              to_jsonb(slug.*)
)
INSERT INTO history (run_id, kind, key, reference, title, action, prior)
SELECT $1::bigint, kind, key, key, title, 'deleted', state FROM (TABLE terms UNION ALL TABLE slugs) gone ORDER BY kind, key
RETURNING kind, key, title, prior
