-- The completed run of ticket $1, locked; whether it is undone, by which ticket, and its type; and whether an erasure took
-- what a revert needs, and which.
SELECT id, undone,
       CASE WHEN undone THEN (SELECT ticket_id FROM ticket_run WHERE reverts = target.id AND NOT undone LIMIT 1) END,
       ticket_type, erased_by IS NOT NULL, (SELECT ticket_id FROM ticket_run WHERE id = target.erased_by)
FROM ticket_run target
WHERE ticket_id = $1 AND status = 'completed'
FOR UPDATE
