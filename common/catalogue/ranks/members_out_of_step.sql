-- The bepress records that are withdrawn with a parent that is not withdrawn, or the other way round. If $1, the articles
-- among them; else the others.
SELECT id
FROM (
    SELECT id, type FROM work member
    WHERE withdrawals IS NOT NULL AND withdrawals ? 'parent'
      AND (SELECT withdrawals IS NULL FROM work WHERE id = member.parent_id)
    UNION ALL
    SELECT id, type FROM work
    WHERE parent_id = ANY (ARRAY(SELECT id FROM work WHERE withdrawals IS NOT NULL AND origin = 'bepress' AND type <> 'article'))
      AND (withdrawals ? 'parent') IS NOT TRUE
) astray
WHERE (type = 'article') = $1
ORDER BY id
