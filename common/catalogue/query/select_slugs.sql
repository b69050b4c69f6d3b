-- The slugs that the ticket $1 loaded, that have changed since $2 and that are in $3, as far as those are not null.
-- If $4, with e-mail addresses masked.
SELECT shown_slug(s, $4)
FROM slug s
WHERE ($1::text IS NULL OR slug = ANY (ARRAY(
      SELECT key FROM history h JOIN ticket_run r ON r.id = h.run_id WHERE kind = 'slug' AND ticket_id = $1)))
  AND ($2::timestamptz IS NULL OR slug = ANY (ARRAY(SELECT * FROM slugs_changed_since($2))))
  AND ($3::text[] IS NULL OR slug = ANY ($3))
ORDER BY slug
