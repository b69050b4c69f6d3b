-- Empties what the entries $2 of run $1 changed: whole records, or their parts.
WITH entry AS (
    SELECT key::bigint, parts FROM history WHERE run_id = $1 AND id = ANY ($2)
)
SELECT empty_records(ARRAY(SELECT key FROM entry WHERE parts IS NULL)), empty_works(ARRAY(SELECT unnest(parts) FROM entry))
