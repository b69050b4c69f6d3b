-- The first $2 slugs whose words match $1.
SELECT key FROM (SELECT key FROM label_words WHERE kind = 'slug' AND words @@ $1::tsquery OFFSET 0) matching
ORDER BY key
LIMIT $2
