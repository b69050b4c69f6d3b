-- The history of records that are about to be written. $6 lists the works that change, if not all do.
INSERT INTO history (run_id, kind, key, reference, title, action, parts, prior)
SELECT run_id, 'work', id, reference, title, action, parts,
       CASE WHEN action IN ('updated', 'deleted') THEN work_state(id, parts) END
FROM (SELECT unnest($1::bigint[]), unnest($2::bigint[]), unnest($3::text[]), unnest($4::text[]), unnest($5::text[]),
             unnest($6::text[])::bigint[]) entry (run_id, id, reference, title, action, parts)
