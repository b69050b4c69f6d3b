-- The records of split $1 with the indexes $3 (null for all), and whether each could be stored under prefix $2.
-- at_risk is what its slug has and may lose through a column that was not understood; $4 is the label of none.
-- The last column is the first warning that leaves the record in doubt.
-- Their slugs are locked in order, so that two tickets do not deadlock.
WITH candidate AS (
    SELECT *, count(*) OVER (PARTITION BY slug) AS sharers
    FROM (
        SELECT index, with_prefix(identifier, $2) COLLATE "C" AS slug, valid, label, unread_elements,
               CASE WHEN NOT valid THEN problems::jsonb -> 0 ->> 'message' END AS reason,
               CASE WHEN strpos(problems, '"in_doubt"') > 0
                    THEN jsonb_path_query_first(problems::jsonb, '$[*] ? (@.detail.in_doubt == true)') END AS doubt
        FROM staged_record
        WHERE run_id = $1 AND ($3::integer[] IS NULL OR index IN (SELECT unnest($3::integer[])))
    ) chosen
    ORDER BY slug
), locked AS MATERIALIZED (
    SELECT *, (SELECT true FROM slug WHERE slug.slug = candidate.slug FOR UPDATE) AS found FROM candidate
)
SELECT index, slug, valid, reason, sharers, found,
       CASE WHEN unread_elements IS NOT NULL THEN (
           SELECT coalesce((SELECT string_agg('dc:' || element, ', ') FROM unnest(unread_elements) element
                            WHERE strpos(stored.xml, '<dc:' || element || '>') > 0),
                           CASE WHEN stored.metadata_type = 'marc' THEN 'MARC record' END,
                           CASE WHEN 'label' = ANY (unread_elements)
                                AND stored.label #>> '{none,0}' NOT IN ($4, locked.label) THEN 'label' END)
           FROM slug stored WHERE stored.slug = locked.slug) END AS at_risk,
       doubt ->> 'message'
FROM locked
ORDER BY index
