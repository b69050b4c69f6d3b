-- At most $2 slugs after $1 whose words match $3, and not $4 unless that is null.
SELECT key
FROM (SELECT key FROM label_words
      WHERE kind = 'slug' AND words @@ $3::tsquery AND (words @@ $4::tsquery) IS NOT TRUE OFFSET 0) matching
WHERE key > $1 AND EXISTS (SELECT FROM slug s WHERE s.slug = matching.key AND (true /* filters */) IS TRUE OFFSET 0)
ORDER BY key
LIMIT $2
