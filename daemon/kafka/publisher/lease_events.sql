-- Drops the outbox rows $1, which the broker has acknowledged, and leases up to $2 others for $3 seconds.
-- Those that failed fall due behind those that are new, so they block nothing.
-- The rows $4 are still on their way. Their leases are left to run out, for a daemon that can reach a broker.
WITH dropped AS (
    DELETE FROM outbox WHERE id = ANY (ARRAY(SELECT id FROM outbox WHERE id = ANY ($1::bigint[]) FOR UPDATE SKIP LOCKED))
), leased AS (
    UPDATE outbox SET due_at = now() + $3::integer * interval '1 second'
    WHERE id = ANY (ARRAY(SELECT id FROM outbox
                          WHERE due_at <= now() AND id NOT IN (SELECT unnest($1::bigint[] || $4::bigint[]))
                          ORDER BY due_at LIMIT $2::integer FOR UPDATE SKIP LOCKED))
    RETURNING id, run_id
)
SELECT leased.id, run.event_id, run.ticket_id, run.status,
       to_char(run.finished_at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"'), run.event
FROM leased, LATERAL (SELECT * FROM ticket_run WHERE id = leased.run_id LIMIT 1) run
ORDER BY leased.id
