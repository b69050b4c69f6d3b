-- The labels of the authors of the records $1, as an object by term.
SELECT coalesce(json_object_agg(id, label), '{}')
FROM term
WHERE id = ANY (ARRAY(SELECT DISTINCT term FROM work_term
                      WHERE role = 'author'
                        AND work_id = ANY (ARRAY(SELECT id FROM work WHERE record_id = ANY ($1::bigint[])))))
