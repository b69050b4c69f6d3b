-- A page of what run $1 did: at most $4 entries after the id $2, with an action among $3.
SELECT id, kind, key, reference, title, action,
       CASE WHEN action = 'updated' THEN discreet_state(prior) END,
       CASE WHEN action = 'updated' THEN discreet_state(state_after(entry)) END
FROM history entry
WHERE run_id = $1 AND id > $2 AND action = ANY ($3::text[])
ORDER BY id
LIMIT $4
