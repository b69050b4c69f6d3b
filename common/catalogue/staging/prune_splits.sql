-- Removes the splits that are more than $1 days old, but for those being stored, and counts their records.
WITH split AS (
    DELETE FROM staged_split
    WHERE run_id IN (SELECT run_id FROM staged_split WHERE now() - staged_at > $1::integer * interval '1 day'
                     FOR UPDATE SKIP LOCKED)
    RETURNING run_id, records
), record AS (
    DELETE FROM staged_record WHERE run_id = ANY (ARRAY(SELECT run_id FROM split))
), duplicate AS (
    DELETE FROM staged_duplicate WHERE run_id = ANY (ARRAY(SELECT run_id FROM split))
)
SELECT coalesce(sum(records), 0) FROM split
