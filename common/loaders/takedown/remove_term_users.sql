-- For each of the terms $1 that records other than $2 use: the term, how many do, and the first one's id and title.
SELECT term, users, first, (SELECT title FROM work WHERE id = first)
FROM (
    SELECT term, count(DISTINCT record_id) AS users, min(record_id) AS first
    FROM (
        SELECT term COLLATE "default", work_id FROM work_term WHERE term = ANY ($1::text[])
        UNION ALL
        SELECT term, id FROM work, unnest(ARRAY[igo, periodicity]) term WHERE term IN (SELECT unnest($1::text[]))
        UNION ALL
        SELECT term, (SELECT work_id FROM expression WHERE id = expression_id)
        FROM manifestation, unnest(ARRAY[medium, publisher, availability, own_availability]) term
        WHERE term IN (SELECT unnest($1::text[]))
    ) used, LATERAL (SELECT record_id FROM work WHERE id = used.work_id OFFSET 0) root
    WHERE record_id NOT IN (SELECT unnest($2::bigint[]))
    GROUP BY term
) counted
ORDER BY term
