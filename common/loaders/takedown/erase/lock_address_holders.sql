-- Locks the records in which the pattern $2 occurs; each match holds the text $1. Gives the kind and key of each, and
-- whether the key itself has it.
WITH suspect AS (
    SELECT id AS work_id FROM work r WHERE has_sign(r::text, $1) AND matches(to_jsonb(r)::text, $2)
    UNION
    SELECT work_id FROM contributor r WHERE has_sign(r::text, $1) AND matches(to_jsonb(r)::text, $2)
    UNION
    SELECT work_id FROM subject r WHERE has_sign(r::text, $1) AND matches(to_jsonb(r)::text, $2)
    UNION
    SELECT work_id FROM expression r WHERE has_sign(r::text, $1) AND matches(to_jsonb(r)::text, $2)
    UNION
    SELECT work_id FROM expression WHERE id = ANY (ARRAY(
        SELECT expression_id FROM manifestation r WHERE has_sign(r::text, $1) AND matches(to_jsonb(r)::text, $2)
        UNION
        SELECT (SELECT expression_id FROM manifestation WHERE id = manifestation_id)
        FROM manifestation_file r WHERE has_sign(r::text, $1) AND matches(to_jsonb(r)::text, $2)))
), works AS (
    SELECT id FROM work WHERE id = ANY (ARRAY(SELECT (SELECT record_id FROM work WHERE id = work_id) FROM suspect))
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
