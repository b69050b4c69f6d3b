-- At most $3 changes after the id $2 to the record of kind $4 and key $5, oldest first, as the public sees them if $1.
-- Each is one row or more.
SELECT page.id, kind, key, reference, CASE WHEN $1 THEN history_title(kind, reference, title) COLLATE "default" ELSE title END, action, piece.*,
       ticket_id, ticket_type, CASE WHEN $1 THEN masked(user_name) ELSE user_name END, finished_at, undone
FROM (SELECT entry.id, run_id, kind, key, reference, title, action,
             CASE WHEN action = 'updated' THEN prior END AS before,
             CASE WHEN action = 'updated' THEN state_after(entry) END AS after
      FROM history entry
      WHERE kind = $4 AND key = $5 AND action <> 'unchanged' AND entry.id > $2
      ORDER BY entry.id
      LIMIT $3) page,
     LATERAL (SELECT ticket_id, ticket_type, user_name, finished_at, undone
              FROM ticket_run WHERE id = run_id LIMIT 1) run,
     state_pieces(CASE WHEN NOT $1 THEN discreet_state(before) WHEN kind = 'work' THEN public_state(before)
                       ELSE masked_throughout(before) END,
                  CASE WHEN NOT $1 THEN discreet_state(after) WHEN kind = 'work' THEN public_state(after)
                       ELSE masked_throughout(after) END) piece
