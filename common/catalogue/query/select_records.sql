-- The id and the number of works of each record that the ticket $1 loaded, that has changed since $2, whose id is in
-- $3 and whose origin is in $5, as far as those are not null. If $4, only those that the public see.
SELECT w.id, (SELECT count(*) FROM work part WHERE part.record_id = w.id)
FROM work w
WHERE w.id = w.record_id
  AND ($1::text IS NULL OR w.id = ANY (ARRAY(
      SELECT key::bigint FROM history h JOIN ticket_run r ON r.id = h.run_id WHERE kind = 'work' AND ticket_id = $1)))
  AND ($2::timestamptz IS NULL OR w.id = ANY (ARRAY(SELECT * FROM works_changed_since($2))))
  AND ($3::bigint[] IS NULL OR w.id = ANY ($3))
  AND NOT ($4 AND EXISTS (SELECT FROM hidden_work h WHERE h.id = w.id))
  AND ($5::text[] IS NULL OR w.origin = ANY ($5))
ORDER BY w.id
