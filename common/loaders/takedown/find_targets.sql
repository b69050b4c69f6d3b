-- Every record that one of the names $1 may mean. $2 to $5 are the names read as a work's id, an ISBN, an ISSN and a
-- DOI. If $6, also the bepress records that belong to one, without a name. Parents come before their members.
WITH RECURSIVE given AS (
    SELECT * FROM unnest($1::text[], $2::bigint[], $3::text[], $4::text[], $5::text[])
                  WITH ORDINALITY given (name, id, isbn, issn, doi, place)
), named AS (
    SELECT place, (SELECT record_id FROM work WHERE id = part.work_id) AS record_id, part.*
    FROM given, LATERAL (
        SELECT id AS work_id, NULL::bigint AS expression_id, NULL::bigint AS manifestation_id FROM work WHERE id = given.id
        UNION ALL
        SELECT id, NULL, NULL FROM work WHERE submission_path = btrim(given.name, '/') COLLATE "C"
        UNION ALL
        SELECT work_id, id, NULL FROM expression WHERE doi IS NOT NULL AND lower(doi) = lower(given.doi COLLATE "C")
        UNION ALL
        SELECT (SELECT work_id FROM expression WHERE id = expression_id), expression_id, id
        FROM manifestation WHERE isbn13 = given.isbn COLLATE "C" OR issn = given.issn COLLATE "C"
        OFFSET 0) part
), member AS (
    SELECT record_id AS id FROM named WHERE $6
    UNION
    SELECT child.id
    FROM member, LATERAL (SELECT id FROM work WHERE parent_id = member.id AND origin = 'bepress' OFFSET 0) child
), found AS (
    SELECT * FROM named
    UNION ALL
    SELECT NULL, id, id, NULL, NULL FROM (SELECT id FROM member EXCEPT SELECT record_id FROM named) unnamed
)
SELECT place, 'work', record_id::text COLLATE "C" AS key, work_id, expression_id, manifestation_id,
       (SELECT CASE WHEN parent_id IS NULL THEN 0
                    WHEN (SELECT parent_id FROM work WHERE id = root.parent_id) IS NULL THEN 1 ELSE 2 END
        FROM work root WHERE id = found.record_id) AS depth
FROM found
UNION ALL
SELECT place, kind, key, NULL, NULL, NULL, NULL
FROM given, LATERAL (
    SELECT 'slug' AS kind, slug AS key FROM slug WHERE slug = regexp_replace(given.name, '^slug:', '') COLLATE "C"
    UNION ALL
    SELECT 'term', id FROM term WHERE id = given.name COLLATE "C"
    OFFSET 0) plain
ORDER BY depth, place, key
