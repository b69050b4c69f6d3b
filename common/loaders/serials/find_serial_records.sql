-- The record that has each ISSN. $1 an array of ISSNs
SELECT issn, (SELECT record_id FROM work WHERE id = (SELECT work_id FROM expression WHERE id = expression_id))
FROM manifestation
WHERE issn = ANY ($1::text[])
