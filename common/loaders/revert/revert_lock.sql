-- Locks the records that run $1 changed.
WITH changed AS (
    SELECT kind, key FROM history WHERE run_id = $1 AND action <> 'unchanged'
), works AS (
    SELECT FROM work WHERE id = ANY (ARRAY(SELECT key::bigint FROM changed WHERE kind = 'work')) ORDER BY id FOR UPDATE
), terms AS (
    SELECT FROM term WHERE id = ANY (ARRAY(SELECT key FROM changed WHERE kind = 'term')) ORDER BY id FOR UPDATE
), slugs AS (
    SELECT FROM slug WHERE slug = ANY (ARRAY(SELECT key FROM changed WHERE kind = 'slug')) ORDER BY slug FOR UPDATE
)
SELECT (SELECT count(*) FROM works), (SELECT count(*) FROM terms), (SELECT count(*) FROM slugs)
