-- The files that the revert $1 took from their records, as entries of the event's files_erased.
SELECT json_build_object('record', reference, 'name', name, 'sha256', sha256)
FROM history entry, LATERAL (
    SELECT * FROM jsonb_to_recordset(prior -> 'manifestation_file') AS had (name text, sha256 text)
    EXCEPT
    SELECT name, sha256 COLLATE "default" FROM manifestation_file WHERE manifestation_id = ANY (ARRAY(
        SELECT id FROM manifestation WHERE expression_id = ANY (ARRAY(
            SELECT id FROM expression WHERE work_id = ANY (ARRAY(SELECT id FROM work WHERE record_id = key::bigint))))))
) erased
WHERE run_id = $1 AND kind = 'work' AND prior ? 'manifestation_file'
ORDER BY id, name, sha256
