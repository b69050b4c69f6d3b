-- At most $2 terms after the id $1, of the scheme $3 unless that is null. If $4, as the public see them.
SELECT id, scheme, CASE WHEN $4 THEN masked(label) ELSE label END
FROM term
WHERE id > $1 AND ($3::text IS NULL OR scheme = $3)
ORDER BY id
LIMIT $2
