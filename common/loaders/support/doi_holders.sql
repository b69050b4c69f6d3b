-- The records that have these DOIs. $1: DOIs in lower case.
SELECT lower(e.doi), root.source_key, coalesce(root.submission_path, 'work:' || root.id)
FROM expression e,
LATERAL (SELECT id, source_key, submission_path FROM work
         WHERE id = (SELECT record_id FROM work WHERE id = e.work_id) LIMIT 1) root
WHERE e.doi IS NOT NULL AND lower(e.doi) = ANY ($1::text[])
