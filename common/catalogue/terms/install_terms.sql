-- $1 ids, $2 labels, $3 folded labels. A term that is there already keeps its label.
INSERT INTO term (id, scheme, label, key_folded, label_folded)
SELECT id, split_part(id, ':', 1), label, split_part(id, ':', 2), label_folded
FROM unnest($1::text[], $2::text[], $3::text[]) built_in (id, label, label_folded)
ON CONFLICT DO NOTHING
