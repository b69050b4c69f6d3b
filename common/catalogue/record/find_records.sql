-- The roots of the records that have any of these: $1 ISBNs, $2 ISSNs, $3 DOIs, $4 source keys, $5 ids of works,
-- $6 targets of links. Each step is a look-up by key, whatever the planner believes of the tables' sizes.
SELECT DISTINCT record_id
FROM work
WHERE id = ANY ($5::bigint[]
    || ARRAY(SELECT id FROM work WHERE source_key = ANY ($4::text[]))
    || ARRAY(SELECT work_id FROM expression
             WHERE doi IS NOT NULL AND lower(doi) = ANY (lower($3::text COLLATE "C")::text[]))
    || ARRAY(SELECT work_id FROM expression WHERE id = ANY (
           ARRAY(SELECT expression_id FROM manifestation WHERE isbn13 = ANY ($1::text[]))
        || ARRAY(SELECT expression_id FROM manifestation WHERE issn = ANY ($2::text[]))
        || ARRAY(SELECT expression_id FROM manifestation WHERE id = ANY (
               ARRAY(SELECT manifestation_id FROM manifestation_link WHERE target = ANY ($6::text[])))))))
ORDER BY record_id
