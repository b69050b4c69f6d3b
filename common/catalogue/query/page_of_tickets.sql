-- At most $2 runs before the id $1, newest first. Unless they are null, $3 is their status, $4 their type and $5 their
-- user.
SELECT id, event, undone
FROM ticket_run
WHERE id < $1
  AND ($3::text IS NULL OR status = $3)
  AND ($4::text IS NULL OR ticket_type = $4)
  AND ($5::text IS NULL OR user_name = $5)
ORDER BY id DESC
LIMIT $2
