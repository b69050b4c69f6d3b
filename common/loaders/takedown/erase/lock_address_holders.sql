-- Locks the records in which the pattern $2 occurs; each match holds the text $1. Gives the kind and key of each, and
-- whether the key itself has it.
WITH works AS (
    SELECT id FROM work
    WHERE id = ANY (ARRAY(SELECT (SELECT record_id FROM work WHERE id = found) FROM works_matching($1, $2) found))
    ORDER BY id FOR UPDATE
), terms AS (
    SELECT id FROM term r WHERE has_sign(r::text, $1) AND matches(to_jsonb(r)::text, $2) ORDER BY id FOR UPDATE
), slugs AS (
    SELECT slug FROM slug r WHERE has_sign(r::text, $1) AND matches(to_jsonb(r)::text, $2) ORDER BY slug FOR UPDATE
)
SELECT 'work', id::text COLLATE "C", false FROM works
UNION ALL
SELECT 'term', id, id ~ $2 FROM terms
UNION ALL
SELECT 'slug', slug, slug ~ $2 FROM slugs
