-- The expressions that have any of the numbers $1 as an ISSN or as their ISSN-L.
SELECT number, is_link, used.id, work.id, work.title
FROM (SELECT issn AS number, false AS is_link, expression_id AS id FROM manifestation WHERE issn = ANY ($1::text[])
      UNION ALL
      SELECT issn_l COLLATE "C", true, id FROM expression WHERE issn_l = ANY ($1::text[])) used,
LATERAL (SELECT id, title FROM work WHERE id = (SELECT work_id FROM expression WHERE id = used.id) OFFSET 0) work
ORDER BY is_link, used.id
