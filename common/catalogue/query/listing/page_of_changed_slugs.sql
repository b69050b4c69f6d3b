-- Like page_of_slugs. The next ten pages' worth are tried in order, and all the changes are gathered only for the rest.
WITH first AS (SELECT slug, label FROM slug WHERE slug > $1 ORDER BY slug LIMIT $2::bigint * 10)
SELECT slug FROM first s WHERE (true /* filters of one */) IS TRUE
UNION ALL
(SELECT slug FROM slug s WHERE slug > (SELECT max(slug) FROM first) /* filters */ ORDER BY slug)
LIMIT $2
