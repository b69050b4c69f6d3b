-- What is known of the ticket id $1 and the message $2. No attempt follows one that completed, so that is the last.
-- The last column is the token of the id's latest question.
SELECT (SELECT run_id FROM delivery WHERE fingerprint = $2),
       last.attempt, CASE WHEN last.status = 'completed' THEN last.id END, last.undone, last.ticket_hash, last.files_hash,
       (SELECT readable_json(event) ->> 'confirmation' FROM ticket_run
        WHERE id = (SELECT id FROM ticket_run WHERE ticket_id = $1 AND attempt IS NOT NULL AND status = 'needs_confirmation'
                    ORDER BY attempt DESC LIMIT 1))
FROM (SELECT) one_row
LEFT JOIN (SELECT * FROM ticket_run WHERE ticket_id = $1 AND attempt IS NOT NULL ORDER BY attempt DESC LIMIT 1) last ON true
