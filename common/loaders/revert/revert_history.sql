-- Writes the history of run $2, which is about to undo run $1. Records are named as they will be afterwards.
INSERT INTO history (run_id, kind, key, reference, title, action, parts, prior)
SELECT $2, kind, key,
       CASE WHEN action = 'updated' AND kind = 'work' THEN
           coalesce(jsonb_path_query_first(prior, '$.manifestation[*].isbn13') #>> '{}',
                    jsonb_path_query_first(prior, '$.manifestation[*].issn') #>> '{}',
                    prior #>> '{work,0,submission_path}', reference)
       ELSE reference END,
       CASE WHEN prior IS NULL THEN title
            WHEN kind = 'work' THEN prior #>> '{work,0,title}'
            WHEN kind = 'term' THEN prior ->> 'label'
            ELSE prior #>> '{label,none,0}' END,
       CASE action WHEN 'created' THEN 'deleted' WHEN 'deleted' THEN 'created' ELSE 'updated' END,
       parts, CASE WHEN kind = 'work' THEN work_state(key::bigint, parts) ELSE record_state(kind, key) END
FROM history
WHERE run_id = $1 AND action <> 'unchanged'
ORDER BY id
