-- For each source key in $1 that is not stored: the key with the same context-key at the path beside it in $2.
-- OFFSET 0 keeps each look-up on its index, whatever the statistics say.
SELECT wanted.key, former.source_key
FROM unnest($1::text[], $2::text[]) wanted (key, path),
LATERAL (SELECT source_key FROM work
         WHERE submission_path = wanted.path COLLATE "C"
           AND starts_with(source_key, 'bepress:context:')
           AND substr(source_key, strpos(source_key, '/')) = substr(wanted.key, strpos(wanted.key, '/')) COLLATE "C"
         ORDER BY source_key = wanted.key COLLATE "C" DESC, id
         LIMIT 1 OFFSET 0) former
WHERE former.source_key <> wanted.key COLLATE "C"
  AND (SELECT true FROM work WHERE source_key = wanted.key COLLATE "C") IS NULL
