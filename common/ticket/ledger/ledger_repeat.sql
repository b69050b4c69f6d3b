-- Answers the message $2 with the key $3, if there is one, with the event of the earlier run $1.
WITH answered AS (
    INSERT INTO delivery (fingerprint, key_hash, run_id) SELECT $2::text, $3::text, $1::bigint WHERE $2 IS NOT NULL
), queued AS (
    INSERT INTO outbox (run_id) VALUES ($1)
)
SELECT pg_notify('accession_outbox', '') WHERE $2 IS NULL
