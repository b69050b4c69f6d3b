-- The records under the record $1, at any depth, that have a language version and one of the origins $2.
WITH RECURSIVE member AS (
    SELECT id, origin FROM work WHERE parent_id = $1 AND id = record_id
    UNION
    SELECT work.id, work.origin FROM work JOIN member ON work.parent_id = member.id WHERE work.id = record_id
)
SELECT id FROM member WHERE origin = ANY ($2) AND EXISTS (SELECT FROM expression WHERE work_id = member.id)
