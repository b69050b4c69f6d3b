-- Gives the runs $1 the events $2. Those for which $3 is true lose the ticket that was kept.
UPDATE ticket_run
SET event = ($2::text[])[array_position($1::bigint[], id)],
    ticket = CASE WHEN NOT ($3::boolean[])[array_position($1::bigint[], id)] THEN ticket END
WHERE id = ANY ($1::bigint[])
