-- A page of what run $1 did: at most $4 entries after the id $2, with an action among $3. Each is one row or more.
-- Fields that are the same in both states are in no list of changes, so they need no hiding.
SELECT id, kind, key, reference, title, action, piece.*
FROM (SELECT id, kind, key, reference, title, action,
             CASE WHEN action = 'updated' THEN prior END AS before,
             CASE WHEN action = 'updated' THEN state_after(entry) END AS after
      FROM history entry
      WHERE run_id = $1 AND id > $2 AND action = ANY ($3::text[])
      ORDER BY id
      LIMIT $4) page,
     LATERAL (SELECT before #> '{work,0,fields}' IS NOT DISTINCT FROM after #> '{work,0,fields}'
                     AS same_fields) compared,
     state_pieces(CASE WHEN same_fields THEN before ELSE discreet_state(before) END,
                  CASE WHEN same_fields THEN after ELSE discreet_state(after) END) piece
