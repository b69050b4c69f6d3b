-- The changes to the record of kind $1 and key $2, oldest first.
SELECT entry.id, kind, reference, title, action,
       CASE WHEN action = 'updated' THEN prior END,
       CASE WHEN action = 'updated' THEN state_after(entry) END,
       ticket_id, ticket_type, user_name, finished_at, undone
FROM history entry
JOIN ticket_run run ON run.id = entry.run_id
WHERE kind = $1 AND key = $2 AND action <> 'unchanged'
ORDER BY entry.id
