-- The hashes of the files that a record has, or that a revert could give back to it.
SELECT sha256 FROM manifestation_file
UNION
SELECT file ->> 'sha256'
FROM history, jsonb_array_elements(prior -> 'manifestation_file') file
WHERE kind = 'work' AND prior IS NOT NULL
