-- At most $3 records of the run $1 after the index $2: only those that a store of all would leave out or that have a
-- warning if $4, and with their XML and CMR if $5.
SELECT index, id, label, valid, found, duplicate, problems, CASE WHEN $5 THEN xml END, CASE WHEN $5 THEN cmr END
FROM staged_preview
WHERE run_id = $1 AND index > $2::bigint AND (NOT $4 OR NOT found OR problems <> '[]')
ORDER BY index
LIMIT (SELECT $3::bigint)  -- hidden from the planner, which would else plan each page of a large split anew
