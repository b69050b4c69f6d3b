-- The ids of at most $3 records after the id $2; if $1, of those that the public see.
-- Unless they are null, $4 has their ids, $5 is their origin, $6 their type and $7 their parent.
SELECT id FROM work w
WHERE record_id > $2 AND id = record_id
  AND ($4::bigint[] IS NULL OR record_id = ANY ($4))
  AND ($5::text IS NULL OR origin = $5)
  AND ($6::text IS NULL OR type = $6)
  AND ($7::bigint IS NULL OR parent_id = $7)
  AND NOT ($1 AND EXISTS (SELECT FROM hidden_work h WHERE h.id = w.id OFFSET 0))
ORDER BY record_id
LIMIT $3
