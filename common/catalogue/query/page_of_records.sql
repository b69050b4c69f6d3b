-- The ids of at most $2 records after the id $1; if $3, of those that the public see.
SELECT id FROM work w
WHERE record_id > $1 AND id = record_id /* filters */
  AND NOT ($3 AND EXISTS (SELECT FROM hidden_work h WHERE h.id = w.id OFFSET 0))
ORDER BY record_id
LIMIT $2
