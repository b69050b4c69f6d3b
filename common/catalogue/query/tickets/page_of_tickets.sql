-- At most $2 runs before the id $1, newest first. Unless they are null, $3 has their statuses, $4 is their type, $5 their
-- user, $6 the code of one of their problems, and $7 the time since which they finished.
SELECT id, event, undone, to_json(codes)
FROM ticket_run
WHERE id < $1
  AND ($3::text[] IS NULL OR status = ANY ($3))
  AND ($4::text IS NULL OR ticket_type = $4)
  AND ($5::text IS NULL OR user_name = $5)
  AND ($6::text IS NULL OR $6 = ANY (codes))
  AND ($7::timestamptz IS NULL OR finished_at >= $7)
ORDER BY id DESC
LIMIT $2
