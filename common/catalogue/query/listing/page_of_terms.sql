-- At most $2 terms after the id $1. Unless they are null, $3 is their scheme, and either $4 is their id or $5 matches
-- their labels. If $6, as the public see them.
SELECT id, scheme, CASE WHEN $6 THEN masked(label) ELSE label END
FROM term
WHERE id > $1
  AND ($3::text IS NULL OR scheme = $3)
  AND ($4::text IS NULL OR id = $4 OR id IN (SELECT key FROM label_words WHERE kind = 'term' AND words @@ $5::tsquery))
ORDER BY id
LIMIT $2
