-- The terms whose folded key or label is among $1, kept from being removed until the ticket ends.
-- The subqueries hide $1 from the planner, which would otherwise plan again for every ticket.
SELECT id, scheme, key_folded, label_folded
FROM term
WHERE key_folded = ANY ((SELECT $1::text[])::text[]) OR label_folded = ANY ((SELECT $1::text[])::text[])
FOR KEY SHARE
