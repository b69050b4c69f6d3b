-- The removals of the identifiers $1, the latest first: the identifier's place, the ticket, and the record's withdrawals.
SELECT place, ticket_id, ticket_type, withdrawals
FROM unnest($1::text[]) WITH ORDINALITY sought (name, place),
     LATERAL (SELECT * FROM removal WHERE identifier = hashed(sought.name) COLLATE "C" OFFSET 0) removed,
     LATERAL (SELECT ticket_id, ticket_type FROM ticket_run WHERE id = removed.run_id OFFSET 0) run
ORDER BY run_id DESC, place
