-- The latest attempt of the ticket $1. If $2 is not null, only the run with that event counts; if $3 is not 0, only that
-- run, and of an event that is sure to be cut, only what says so.
SELECT id,
       CASE WHEN $3::bigint <> 0 AND strpos(event, '"truncated":false') = 0
            THEN json_build_object('status', status, 'truncated', true)::text ELSE event END,
       undone, ticket
FROM ticket_run
WHERE ticket_id = $1 AND ($2::text IS NULL OR event_id::text = lower($2)) AND ($3::bigint = 0 OR id = $3)
ORDER BY attempt DESC NULLS LAST, id DESC
LIMIT 1
