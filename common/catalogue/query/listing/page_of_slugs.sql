-- At most $2 slugs after $1.
SELECT slug FROM slug s
WHERE slug > $1 /* filters */
ORDER BY slug
LIMIT $2
