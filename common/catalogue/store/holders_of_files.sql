-- The records that have the files $1, or had them: each with its key and its latest reference, the file's name there,
-- and whether it has the file now.
SELECT sha256, 'work:' || record_key,
       (SELECT reference FROM history WHERE key = record_key AND kind = 'work' AND action <> 'unchanged'
        ORDER BY id DESC LIMIT 1),
       name, bool_or(is_current)
FROM (
    SELECT sha256, name, true AS is_current,
           (SELECT record_id::text COLLATE "C" FROM work
            WHERE id = (SELECT work_id FROM expression
                        WHERE id = (SELECT expression_id FROM manifestation WHERE id = manifestation_id))) AS record_key
    FROM manifestation_file
    WHERE sha256 = ANY ($1::text[])
    UNION ALL
    SELECT file ->> 'sha256', file ->> 'name', false, key
    FROM history, jsonb_array_elements(prior -> 'manifestation_file') file
    WHERE kind = 'work' AND prior IS NOT NULL AND (file ->> 'sha256' IN (SELECT unnest($1::text[]))) IS TRUE
) held
GROUP BY sha256, record_key, name
ORDER BY sha256, record_key::bigint, name
