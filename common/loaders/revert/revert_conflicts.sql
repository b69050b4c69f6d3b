-- What stands in the way of reverting run $1: the reason, the run's record, the other thing, and the ticket to blame,
-- with its type where that may be an erasure.
WITH entry AS MATERIALIZED (
    SELECT id, kind, key, reference, action FROM history WHERE run_id = $1 AND action <> 'unchanged'
), restored AS NOT MATERIALIZED (
    SELECT kind, reference, prior FROM history WHERE run_id = $1 AND prior IS NOT NULL AND kind <> 'slug'
),
-- A later change counts unless it is undone, or is itself the undoing of a later change. The erasure of an address changed
-- the earlier states too, so it does not count.
changed AS (
    SELECT entry.reference, later.ticket_id
    FROM entry, LATERAL (
        SELECT run.ticket_id
        FROM history later, LATERAL (SELECT * FROM ticket_run WHERE id = later.run_id OFFSET 0) run
        WHERE later.key = entry.key AND later.kind = entry.kind AND later.id > entry.id AND later.action <> 'unchanged'
          AND NOT run.undone AND run.ticket_type <> 'erase'
          AND NOT coalesce(run.reverts = ANY (ARRAY(
              SELECT run_id FROM history
              WHERE key = entry.key AND kind = entry.kind AND id > entry.id AND action <> 'unchanged')), false)
        ORDER BY later.id DESC
    ) later
),
new_terms AS (
    SELECT ARRAY(SELECT key FROM entry WHERE kind = 'term' AND action = 'created') AS ids
),
-- Other records that refer to what would be removed.
dependent AS (
    SELECT entry.reference, child.id AS record_id
    FROM (SELECT reference, key::bigint FROM entry WHERE kind = 'work' AND action = 'created' OFFSET 0) entry,
         LATERAL (SELECT id FROM work WHERE parent_id = entry.key AND id = record_id OFFSET 0) child
    UNION
    SELECT term COLLATE "default", (SELECT record_id FROM work WHERE id = work_id)
    FROM (
        SELECT term, work_id FROM work_term WHERE term = ANY ((SELECT ids FROM new_terms)::text[])
        UNION ALL
        SELECT term, id FROM work, unnest(ARRAY[igo, periodicity]) term
        WHERE (SELECT ids <> '{}' FROM new_terms) AND term IN (SELECT unnest(ids) FROM new_terms)
        UNION ALL
        SELECT term, (SELECT work_id FROM expression WHERE id = expression_id)
        FROM manifestation, unnest(ARRAY[medium, publisher, availability, own_availability]) term
        WHERE (SELECT ids <> '{}' FROM new_terms) AND term IN (SELECT unnest(ids) FROM new_terms)
    ) used
),
-- Parents and terms that the restored records refer to, and that are gone.
needed AS (
    SELECT reference, 'work' AS kind, prior #>> '{work,0,parent_id}' AS key FROM restored
    WHERE prior #> '{work,0,parent_id}' IS NOT NULL
      AND (SELECT id FROM work WHERE id = (prior #>> '{work,0,parent_id}')::bigint) IS NULL
    UNION
    SELECT reference, 'term', term
    FROM restored, unnest('{work_term.term, work.igo, work.periodicity, manifestation.medium, manifestation.publisher,
                            manifestation.availability, manifestation.own_availability}'::text[]) path,
         LATERAL (SELECT part ->> split_part(path, '.', 2) AS term
                  FROM jsonb_array_elements(prior -> split_part(path, '.', 1)) part) used
    WHERE term IS NOT NULL AND (SELECT id FROM term WHERE id = used.term COLLATE "C") IS NULL
),
-- Identifiers that the restored records had, with the records that have them now.
held AS (
    SELECT reference, part ->> 'source_key' AS identifier, 'work' AS kind,
           (SELECT id::text FROM work WHERE source_key = (part ->> 'source_key') COLLATE "C") AS key
    FROM restored, jsonb_array_elements(prior -> 'work') part
    UNION ALL
    SELECT reference, part ->> 'doi', 'work',
           (SELECT (SELECT record_id::text FROM work WHERE id = work_id) FROM expression
            WHERE doi IS NOT NULL AND lower(doi) = lower((part ->> 'doi') COLLATE "C"))
    FROM restored, jsonb_array_elements(prior -> 'expression') part
    UNION ALL
    SELECT reference, coalesce(part ->> 'isbn13', part ->> 'issn'), 'work',
           (SELECT (SELECT (SELECT record_id::text FROM work WHERE id = work_id) FROM expression WHERE id = expression_id)
            FROM manifestation
            WHERE isbn13 = (part ->> 'isbn13') COLLATE "C" OR issn = (part ->> 'issn') COLLATE "C" LIMIT 1)
    FROM restored, jsonb_array_elements(prior -> 'manifestation') part
    UNION ALL
    SELECT reference, prior ->> 'id', 'term',
           (SELECT id COLLATE "default" FROM term
            WHERE key_folded = (prior ->> 'key_folded') COLLATE "C" AND scheme = (prior ->> 'scheme') COLLATE "C")
    FROM restored WHERE kind = 'term'
),
outside AS (
    SELECT 'depends' AS reason, reference, NULL AS other, 'work' AS kind, record_id::text AS key FROM dependent
    UNION
    SELECT 'removed', reference, NULL, kind, key FROM needed
    UNION
    SELECT 'taken', reference, identifier, kind, key FROM held WHERE key IS NOT NULL
)
SELECT 'changed', reference, NULL, ticket_id, NULL FROM changed
UNION ALL
SELECT reason, outside.reference, coalesce(other, last.reference, outside.key), last.ticket_id, last.ticket_type
FROM outside
LEFT JOIN LATERAL (
    SELECT reference, run.ticket_id, run.ticket_type
    FROM history, LATERAL (SELECT * FROM ticket_run WHERE id = history.run_id OFFSET 0) run
    WHERE key = outside.key COLLATE "C" AND kind = outside.kind COLLATE "C" AND action <> 'unchanged' AND NOT run.undone
      AND (run.ticket_type <> 'erase' OR action = 'deleted')
    ORDER BY (run.reverts IS NOT NULL) <> (reason = 'removed'), history.id DESC
    LIMIT 1
) last ON true
-- The run's own records are restored or removed together.
WHERE NOT $1 = ANY (ARRAY(SELECT run_id FROM history
                          WHERE key = outside.key COLLATE "C" AND kind = outside.kind COLLATE "C" AND action <> 'unchanged'))
UNION ALL
SELECT 'stored', NULL, NULL, ticket_id, NULL FROM ticket_run WHERE basis = $1 AND NOT undone
