-- The first $2 records whose words match $1; if $3, of those that the public see. Common words fill the page from the
-- first few rows, and the index is then not asked for all the rest.
SELECT record_id
FROM (
    (SELECT record_id FROM (SELECT * FROM work_words ORDER BY record_id LIMIT 500) first WHERE words @@ $1::tsquery)
    UNION ALL
    (SELECT record_id FROM (SELECT record_id FROM work_words WHERE words @@ $1::tsquery OFFSET 0) every
     WHERE record_id > (SELECT record_id FROM work_words ORDER BY record_id OFFSET 499 LIMIT 1)
     ORDER BY record_id)
    OFFSET 0
) matching
WHERE NOT ($3 AND EXISTS (SELECT FROM hidden_work h WHERE h.id = matching.record_id OFFSET 0))
LIMIT $2
