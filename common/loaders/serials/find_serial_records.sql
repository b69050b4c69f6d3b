-- The record that has each ISSN. $1 an array of ISSNs
SELECT issn, record_id
FROM manifestation
JOIN expression ON expression.id = expression_id
JOIN work ON work.id = work_id
WHERE issn = ANY ($1::text[])
