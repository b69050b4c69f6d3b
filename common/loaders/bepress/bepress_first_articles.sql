-- Each parent's first dated article in label order, leaving out those that a ticket brings.
-- $1: the parents' ids. $2: the source keys of the ticket's articles.
SELECT DISTINCT ON (w.parent_id) w.parent_id, w.position, w.submission_path, dated.publication_date
FROM (SELECT id, parent_id, position, submission_path FROM work WHERE parent_id = ANY ($1::bigint[])
      EXCEPT
      SELECT id, parent_id, position, submission_path FROM work WHERE source_key = ANY ($2::text[])) w,
LATERAL (SELECT publication_date FROM manifestation
         WHERE expression_id = (SELECT id FROM expression WHERE work_id = w.id LIMIT 1)
           AND publication_date IS NOT NULL
         LIMIT 1) dated
ORDER BY w.parent_id, w.position, w.submission_path
