-- Notes that run $1 changes the records with the kinds $2 and the keys $3, and that later files must not bring back the
-- address $4. The states that this keeps lose the address with all the others.
WITH remembered AS (
    INSERT INTO erased_address VALUES (hashed($4)) ON CONFLICT DO NOTHING
)
INSERT INTO history (run_id, kind, key, reference, title, action, prior)
SELECT $1, kind, key, coalesce(last.reference, key), last.title, 'updated', record_state(kind, key)
FROM unnest($2::text[], $3::text[]) holder (kind, key)
LEFT JOIN LATERAL (SELECT reference, title FROM history h
                   WHERE h.key = holder.key COLLATE "C" AND h.kind = holder.kind COLLATE "C" AND action <> 'unchanged'
                   ORDER BY id DESC LIMIT 1) last ON true
