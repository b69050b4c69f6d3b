-- The records of split $1 in order: only those that a store of all would leave out or that have a warning if $2,
-- only the one with index $3 unless that is null, and with their XML and CMR if $4.
SELECT index, id, label, valid, found, duplicate, problems, CASE WHEN $4 THEN xml END, CASE WHEN $4 THEN cmr END
FROM report.staged_records
WHERE ticket_id = $1 AND (NOT $2 OR NOT found OR problems <> '[]')
    AND index BETWEEN coalesce($3::integer, 1) AND coalesce($3::integer, 2147483647)
ORDER BY index
