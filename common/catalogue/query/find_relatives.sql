-- The record $1, those that it belongs to, and the bepress records that belong to it; siblings in their order.
WITH RECURSIVE up AS (
    SELECT id, parent_id FROM work WHERE id = $1
    UNION
    SELECT work.id, work.parent_id FROM work JOIN up ON work.id = up.parent_id
), down AS (
    SELECT id FROM work WHERE id = $1 AND origin = 'bepress'
    UNION
    SELECT work.id FROM work JOIN down ON work.parent_id = down.id
)
SELECT id, parent_id, id NOT IN (SELECT id FROM up) AS is_member FROM work
WHERE id = ANY (ARRAY(SELECT id FROM up UNION SELECT id FROM down))
ORDER BY coalesce(position, CASE WHEN submission_path ~ '/0+$' THEN 0 END), year,
         length(volume), volume, length(issue), issue, submission_path, id
