-- At most $2 slugs after $1 whose words match $3, and not $4 unless that is null. Common words fill the page from the
-- first few rows, and the index is then not asked for all the rest.
WITH first AS (SELECT slug FROM slug WHERE slug > $1 ORDER BY slug LIMIT 500)
SELECT key
FROM (
    SELECT slug AS key FROM first
    WHERE (SELECT words @@ $3::tsquery AND (words @@ $4::tsquery) IS NOT TRUE
           FROM label_words WHERE key = first.slug AND kind = 'slug')
    UNION ALL
    (SELECT key
     FROM (SELECT key FROM label_words WHERE kind = 'slug' AND words @@ $3 AND (words @@ $4) IS NOT TRUE OFFSET 0) every
     WHERE key > (SELECT max(slug) FROM first)
     ORDER BY key)
    OFFSET 0
) matching
WHERE EXISTS (SELECT FROM slug s WHERE s.slug = matching.key AND (true /* filters */) IS TRUE OFFSET 0)
LIMIT $2
