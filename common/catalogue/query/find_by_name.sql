-- The kind, key and work of what is called $1. $2 to $5 are the same name read as a work's id, an ISBN, an ISSN and a
-- DOI. If $6, a record that only history knows is found too. If $7, a hidden one is not found.
WITH named AS (
    SELECT 1 AS rank, $2::bigint AS id
    UNION ALL
    SELECT 2, (SELECT work_id FROM expression WHERE id = expression_id)
    FROM manifestation WHERE isbn13 = $3 OR issn = $4
    UNION ALL
    SELECT 3, work_id FROM expression WHERE doi IS NOT NULL AND lower(doi) = lower($5 COLLATE "C")
    UNION ALL
    SELECT 5, id FROM work WHERE submission_path = btrim($1, '/')
), rooted AS MATERIALIZED (
    SELECT *, (SELECT record_id FROM work WHERE id = named.id) AS record_id FROM named
), living AS (
    SELECT rank, 'work' AS kind, record_id::text COLLATE "C" AS key, id FROM rooted
    WHERE record_id IS NOT NULL AND NOT ($7 AND EXISTS (SELECT FROM hidden_work h WHERE h.id = record_id OFFSET 0))
    UNION ALL
    SELECT 4, 'slug', slug, 0 FROM slug WHERE slug = regexp_replace($1, '^slug:', '')
    UNION ALL
    SELECT 6, 'term', id, 0 FROM term WHERE id = $1
)
(SELECT kind COLLATE "C", key, id FROM living ORDER BY rank, id LIMIT 1)
UNION ALL
(SELECT kind, key, 0
 FROM (SELECT id, kind, key FROM history
       WHERE kind = 'work' AND reference COLLATE "C" IN ($1, $3, $4) AND action <> 'unchanged'
       UNION ALL
       SELECT id, kind, key FROM history
       WHERE ((kind = 'work' AND key = $2::text)
              OR (kind <> 'work' AND key IN (regexp_replace($1, '^slug:', ''), $3, $4)))
         AND action <> 'unchanged'
       OFFSET 0) known
 WHERE $6 AND NOT EXISTS (SELECT FROM living)
 ORDER BY id DESC LIMIT 1)
