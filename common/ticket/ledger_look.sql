-- What is known of the ticket id $1 and the message $2. No attempt follows one that completed, so that is the last.
SELECT (SELECT run_id FROM delivery WHERE fingerprint = $2),
       last.attempt, CASE WHEN last.status = 'completed' THEN last.id END, last.undone, last.ticket_hash, last.files_hash
FROM (SELECT) one_row
LEFT JOIN (SELECT * FROM ticket_run WHERE ticket_id = $1 AND attempt IS NOT NULL ORDER BY attempt DESC LIMIT 1) last ON true
