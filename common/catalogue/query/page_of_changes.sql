-- At most $3 changes after the id $2 to the record of kind $4 and key $5, oldest first, as the public sees them if $1.
SELECT entry.id, kind, key, reference, CASE WHEN $1 THEN masked(title) ELSE title END, action,
       CASE WHEN NOT $1 THEN discreet_state(states.before) WHEN kind = 'work' THEN public_state(states.before)
            ELSE masked_throughout(states.before) END,
       CASE WHEN NOT $1 THEN discreet_state(states.after) WHEN kind = 'work' THEN public_state(states.after)
            ELSE masked_throughout(states.after) END,
       ticket_id, ticket_type, CASE WHEN $1 THEN masked(user_name) ELSE user_name END, finished_at, undone
FROM history entry
JOIN ticket_run run ON run.id = entry.run_id
LEFT JOIN LATERAL (SELECT prior AS before, state_after(entry) AS after WHERE action = 'updated' OFFSET 0) states ON true
WHERE kind = $4 AND key = $5 AND action <> 'unchanged' AND entry.id > $2
ORDER BY entry.id
LIMIT $3
