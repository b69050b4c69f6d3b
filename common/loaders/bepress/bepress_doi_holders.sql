-- The records that have these DOIs. $1: DOIs in lower case.
SELECT lower(e.doi), root.source_key, coalesce(root.submission_path, 'work:' || root.id)
FROM expression e
JOIN work w ON w.id = e.work_id
JOIN work root ON root.id = w.record_id
WHERE e.doi IS NOT NULL AND lower(e.doi) = ANY ($1::text[])
