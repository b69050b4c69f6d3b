-- The records that have no words, in the columns of changed_keys.sql.
DECLARE unindexed NO SCROLL CURSOR FOR
SELECT 0, kind, key, label_text(kind, key)
FROM (SELECT 'term' AS kind, id AS key FROM term UNION ALL SELECT 'slug', slug FROM slug) labelled
WHERE NOT EXISTS (SELECT FROM label_words w WHERE (w.key, w.kind) = (labelled.key, labelled.kind))
UNION ALL
SELECT 0, 'work', id::text, NULL FROM work
WHERE id = record_id AND NOT EXISTS (SELECT FROM work_words w WHERE w.record_id = work.id)
