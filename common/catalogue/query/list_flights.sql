-- At most $1 tickets in flight: those that run first, and the oldest first. Unless they are null, $2 has their states,
-- $3 is their type, $4 their user, $5 the time since which they were read, and $6 their ticket.
SELECT ticket_id, ticket_type, user_name, context, state, CASE WHEN running THEN stage END,
       CASE WHEN running THEN done END, CASE WHEN running THEN total END, CASE WHEN running THEN unit END,
       CASE WHEN running THEN started_at ELSE seen_at END, noted_at
FROM in_flight, LATERAL (SELECT CASE WHEN running THEN 'running' ELSE 'queued' END AS state) told
WHERE ($2::text[] IS NULL OR state = ANY ($2))
  AND ($3::text IS NULL OR ticket_type = $3)
  AND ($4::text IS NULL OR user_name = $4)
  AND ($5::timestamptz IS NULL OR seen_at >= $5)
  AND ($6::text IS NULL OR ticket_id = $6)
ORDER BY running DESC, seen_at, serial
LIMIT $1
