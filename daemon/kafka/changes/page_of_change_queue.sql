-- The first $1 changes that have their numbers. A hidden record has no reference.
SELECT sequence, kind, key, action,
       CASE WHEN kind = 'work'
                 AND (EXISTS (SELECT FROM hidden_work WHERE id = CASE kind WHEN 'work' THEN key::bigint END OFFSET 0)
                      OR EXISTS (SELECT FROM hidden_deleted_work gone WHERE gone.key = queued.key OFFSET 0))
            THEN NULL
            ELSE (SELECT reference FROM history h
                  WHERE h.key = queued.key AND h.kind = queued.kind AND h.action <> 'unchanged'
                    AND h.id <= coalesce(history_id, 9223372036854775807)
                  ORDER BY h.id DESC LIMIT 1) END,
       ticket_id, changed_at
FROM (SELECT * FROM change_queue ORDER BY sequence LIMIT $1) queued
ORDER BY sequence
