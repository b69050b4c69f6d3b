-- Leaves of the records that run $1 erases only its own entries, with their keys; and the hashes of their identifiers, by
-- which a file that brings one back is noticed. Gives the hashes of the files that they have had.
WITH erased AS MATERIALIZED (
    SELECT kind, key FROM history WHERE run_id = $1
), earlier AS (
    DELETE FROM history WHERE run_id <> $1 AND ((kind, key) IN (TABLE erased)) IS TRUE RETURNING kind, key, prior
), own AS (
    UPDATE history SET reference = CASE kind WHEN 'work' THEN 'work:' ELSE '' END || key, title = NULL, prior = NULL
    WHERE run_id = $1
), states AS (
    SELECT key::bigint AS record_id, prior
    FROM (TABLE earlier UNION ALL SELECT kind, key, prior FROM history WHERE run_id = $1) entry
    WHERE kind = 'work' AND prior IS NOT NULL
), forgotten AS (
    DELETE FROM removal WHERE (record_id IN (SELECT record_id FROM states)) IS TRUE
), remembered AS (
    INSERT INTO removal (identifier, run_id, record_id)
    SELECT DISTINCT hashed(identifier), $1, record_id FROM states, identifiers_of(prior) identifier
)
SELECT DISTINCT file ->> 'sha256' FROM states, jsonb_array_elements(prior -> 'manifestation_file') file
