-- Locks the works $1, the terms $2 and the slugs $3.
WITH works AS (
    SELECT FROM work WHERE id = ANY ($1::bigint[]) ORDER BY id FOR UPDATE
), terms AS (
    SELECT FROM term WHERE id = ANY ($2::text[]) ORDER BY id FOR UPDATE
), slugs AS (
    SELECT FROM slug WHERE slug = ANY ($3::text[]) ORDER BY slug FOR UPDATE
)
SELECT (SELECT count(*) FROM works), (SELECT count(*) FROM terms), (SELECT count(*) FROM slugs)
