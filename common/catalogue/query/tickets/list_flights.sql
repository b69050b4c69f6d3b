-- At most $2 tickets in flight after the place $1: those that run first, and the oldest first. Unless they are null, $3
-- has their states, $4 is their type, $5 their user, $6 the time since which they were read, and $7 their ticket.
-- A place does not move when others leave. Its bits are: queued, the millisecond, the serial and the daemon.
SELECT place, ticket_id, ticket_type, user_name, context, state, CASE WHEN running THEN stage END,
       CASE WHEN running THEN done END, CASE WHEN running THEN total END, CASE WHEN running THEN unit END,
       CASE WHEN running THEN started_at ELSE seen_at END, noted_at, waits_for
FROM in_flight,
     LATERAL (SELECT CASE WHEN running THEN 'running' ELSE 'queued' END AS state,
                     ((NOT running)::integer::bigint << 61) + ((extract(epoch FROM seen_at) * 1000)::bigint << 19)
                     + ((serial & 8191) << 6) + (owner & 63) AS place) told
WHERE place > $1
  AND ($3::text[] IS NULL OR state = ANY ($3))
  AND ($4::text IS NULL OR ticket_type = $4)
  AND ($5::text IS NULL OR user_name = $5)
  AND ($6::timestamptz IS NULL OR seen_at >= $6)
  AND ($7::text IS NULL OR ticket_id = $7)
ORDER BY place
LIMIT $2
