-- Each parent's first dated article in label order, leaving out those that a ticket brings.
-- $1: the parents' ids. $2: the source keys of the ticket's articles.
SELECT DISTINCT ON (w.parent_id) w.parent_id, w.position, w.submission_path, m.publication_date
FROM work w
JOIN expression e ON e.work_id = w.id
JOIN manifestation m ON m.expression_id = e.id
WHERE w.id IN (SELECT id FROM work WHERE parent_id = ANY ($1::bigint[])
               EXCEPT
               SELECT id FROM work WHERE source_key = ANY ($2::text[]))
  AND m.publication_date IS NOT NULL
ORDER BY w.parent_id, w.position, w.submission_path
