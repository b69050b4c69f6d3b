-- Like page_of_terms, for the terms whose id is $5 or whose labels match $6. Common words fill the page from the first
-- few rows, and the index is then not asked for all the rest.
WITH first AS (
    SELECT id, scheme, label FROM term WHERE id > $1 AND ($3::text IS NULL OR scheme = $3) ORDER BY id LIMIT $2::bigint * 10
)
SELECT id, scheme, CASE WHEN $4 THEN masked(label) ELSE label END
FROM (
    SELECT * FROM first
    WHERE id = $5 OR (SELECT words @@ $6::tsquery FROM label_words WHERE key = first.id AND kind = 'term')
    UNION ALL
    (SELECT id, scheme, label FROM term
     WHERE id > (SELECT max(id) FROM first) AND ($3 IS NULL OR scheme = $3)
       AND id IN (SELECT key FROM label_words WHERE kind = 'term' AND words @@ $6 UNION SELECT $5)
     ORDER BY id)
    OFFSET 0
) matching
LIMIT $2
