-- The terms whose folded key or label is among $1, kept from being removed until the ticket ends.
SELECT id, scheme, key_folded, label_folded
FROM term
WHERE key_folded = ANY ($1::text[]) OR label_folded = ANY ($1::text[])
FOR KEY SHARE
