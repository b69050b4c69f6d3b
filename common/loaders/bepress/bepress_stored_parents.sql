-- The issues and collections of the journals $1 that have the paths $2, a collection perhaps with a number after it.
-- A collection comes with its articles' source keys.
SELECT parent_id, type, year_path, submission_path, source_key, title,
       CASE WHEN type = 'collection' THEN (SELECT string_agg(a.source_key, E'\n') FROM work a WHERE a.parent_id = w.id) END
FROM work w,
LATERAL (SELECT CASE WHEN type = 'collection' THEN regexp_replace(submission_path, '-\d+$', '')
                     ELSE submission_path END AS year_path) plain
WHERE parent_id = ANY ($1::bigint[]) AND origin = 'bepress' AND year_path IN (SELECT unnest($2::text[]))
ORDER BY id
