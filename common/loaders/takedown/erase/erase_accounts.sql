-- What replace_everywhere cannot do, for the pattern $2, whose matches hold $1. An author loses the address with the account
-- that was made from it. A ticket's id gets the number of the run $3 in its place, and so stays apart from others.
WITH authors AS (
    UPDATE contributor SET email = NULL, account = NULL WHERE strpos(lower(email COLLATE "C"), $1) > 0 AND email ~ $2
), earlier_authors AS (
    UPDATE history SET prior = jsonb_set(prior, '{contributor}', (
        SELECT jsonb_agg(CASE WHEN person ->> 'email' ~ $2 THEN person - 'email' - 'account' ELSE person END ORDER BY place)
        FROM jsonb_array_elements(prior -> 'contributor') WITH ORDINALITY people (person, place)))
    WHERE kind = 'work' AND strpos(lower(prior ->> 'contributor' COLLATE "C"), $1) > 0 AND prior ->> 'contributor' ~ $2
)
UPDATE ticket_run
SET ticket_id = regexp_replace(ticket_id, $2, '[erased ' || $3::text || ']', 'g'),
    event = regexp_replace(event, $2, '[erased ' || $3::text || ']', 'g')
WHERE strpos(lower(ticket_id), $1) > 0 AND ticket_id ~ $2
