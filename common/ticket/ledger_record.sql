-- Records a run and queues its event. $14 is the message's fingerprint, and $15 the hash of its key. Without them the
-- run was not a daemon's, so the relays must be woken.
WITH run AS (
    INSERT INTO ticket_run (id, ticket_id, ticket_type, attempt, status, user_name, finished_at, ticket_hash, files_hash,
                            basis, reverts, event_id, event)
    VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13)
), answered AS (
    INSERT INTO delivery (fingerprint, key_hash, run_id) SELECT $14::text, $15::text, $1 WHERE $14 IS NOT NULL
), queued AS (
    INSERT INTO outbox (run_id) VALUES ($1)
)
SELECT pg_notify('accession_outbox', '') WHERE $14 IS NULL
