-- Takes what matches $2 out of stored tickets, events and lists. Each match holds the text $1. A ticket's id gets the number
-- of the run $3 in its place, and so stays apart from others.
WITH lists AS (
    UPDATE ticket_detail SET entry = regexp_replace(entry, $2, '[erased]', 'g')
    WHERE has_sign(entry, $1) AND matches(entry, $2)
)
UPDATE ticket_run
SET ticket_id = regexp_replace(ticket_id, $2, '[erased ' || $3::text || ']', 'g'),
    event = regexp_replace(event, $2, CASE WHEN ticket_id ~ $2 THEN '[erased ' || $3::text || ']' ELSE '[erased]' END, 'g'),
    ticket = CASE WHEN ticket !~ $2 THEN ticket END
WHERE has_sign(concat(event, ticket), $1) AND matches(concat(event, ticket), $2)
