-- Records a run and queues its event; if $17, its changes too. $14 is the message's fingerprint, and $15 the hash of
-- its key. Without them the run was not a daemon's, so the relays must be woken. $18: a cancel gives this answer.
WITH run AS (
    INSERT INTO ticket_run (id, ticket_id, ticket_type, attempt, status, user_name, finished_at, ticket_hash, files_hash,
                            basis, reverts, event_id, event, ticket, codes)
    VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $19,
            ARRAY(SELECT code COLLATE "C" FROM json_object_keys($16) code ORDER BY 1))
), answered AS (
    INSERT INTO delivery (fingerprint, key_hash, run_id, cancelled_at)
    SELECT $14::text, $15::text, $1, CASE WHEN $18 THEN clock_timestamp() END WHERE $14 IS NOT NULL
), queued AS (
    INSERT INTO outbox (run_id) VALUES ($1)
), changes AS (
    INSERT INTO change_outbox (run_id) SELECT $1 WHERE $17
)
SELECT pg_notify('accession_outbox', '') WHERE $14 IS NULL
