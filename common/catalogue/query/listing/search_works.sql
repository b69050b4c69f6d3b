-- At most $2 records after the id $1 whose words match $4, and not $5 unless that is null; if $3, of those that the
-- public see. Common words fill the page from the first few rows, and the index is then not asked for all the rest.
-- IS TRUE keeps the filters from becoming joins, which would be made anew for each record.
SELECT record_id
FROM (
    (SELECT record_id FROM (SELECT * FROM work_words WHERE record_id > $1 ORDER BY record_id LIMIT 500) first
     WHERE words @@ $4::tsquery AND (words @@ $5::tsquery) IS NOT TRUE)
    UNION ALL
    (SELECT record_id
     FROM (SELECT record_id FROM work_words WHERE words @@ $4 AND (words @@ $5) IS NOT TRUE OFFSET 0) every
     WHERE record_id > (SELECT record_id FROM work_words WHERE record_id > $1 ORDER BY record_id OFFSET 499 LIMIT 1)
     ORDER BY record_id)
    OFFSET 0
) matching
WHERE EXISTS (SELECT FROM work w WHERE w.id = matching.record_id AND (true /* filters */) IS TRUE OFFSET 0)
  AND NOT ($3 AND EXISTS (SELECT FROM hidden_work h WHERE h.id = matching.record_id OFFSET 0))
LIMIT $2
