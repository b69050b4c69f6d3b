-- Like page_of_records, for filters that many records may pass. The planner takes roots to be rare, and would find and
-- sort all that pass for each page. So the next ten pages' worth are tried in order, and it is asked only for the rest.
-- IS TRUE keeps the filters from becoming joins.
WITH first AS (SELECT id FROM work WHERE record_id > $1 AND id = record_id ORDER BY record_id LIMIT $2::bigint * 10)
SELECT id
FROM (
    SELECT id FROM first
    WHERE EXISTS (SELECT FROM work w WHERE w.id = first.id AND (true /* filters of one */) IS TRUE OFFSET 0)
    UNION ALL
    (SELECT id FROM work w WHERE record_id > (SELECT max(id) FROM first) AND id = record_id /* filters */
     ORDER BY record_id)
    OFFSET 0
) passing
WHERE NOT ($3 AND EXISTS (SELECT FROM hidden_work h WHERE h.id = passing.id OFFSET 0))
LIMIT $2
