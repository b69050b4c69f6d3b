-- At most $2 runs that finished before the run $1, unless that is 0; the last to finish first. Unless they are
-- null, $3 has their statuses, $4 is their type, $5 their user, $6 the code of one of their problems, and $7 the time
-- since which they finished.
SELECT id, event, undone, to_json(codes)
FROM ticket_run
WHERE (finished_at, id) < (coalesce((SELECT finished_at FROM ticket_run WHERE id = $1), 'infinity'), $1)
  AND ($3::text[] IS NULL OR status = ANY ($3))
  AND ($4::text IS NULL OR ticket_type = $4)
  AND ($5::text IS NULL OR user_name = $5)
  AND ($6::text IS NULL OR $6 = ANY (codes))
  AND finished_at >= coalesce($7::timestamptz, '-infinity')
ORDER BY finished_at DESC, id DESC
LIMIT $2
