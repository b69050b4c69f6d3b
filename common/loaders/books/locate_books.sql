-- Which books have these ISBNs, DOIs in lower case or targets of links ($1), or these filenames in lower case ($2), and
-- how many rows of expressions each has. It locks nothing. Each step is a look-up by key, so that it has no join.
WITH found AS (
    SELECT isbn13 AS key, expression_id FROM manifestation WHERE isbn13 = ANY ($1::text[])
    UNION ALL
    SELECT lower(doi), id FROM expression WHERE doi IS NOT NULL AND lower(doi) = ANY ($1::text[])
    UNION ALL
    SELECT target, (SELECT expression_id FROM manifestation WHERE id = manifestation_id)
    FROM manifestation_link WHERE target = ANY ($1::text[])
    UNION ALL
    SELECT NULL, expression_id FROM manifestation
    WHERE filename IS NOT NULL
      AND lower(left(filename, 255)) = ANY (ARRAY(SELECT left(name, 255) COLLATE "C" FROM unnest($2::text[]) name))
), books AS (
    SELECT (SELECT record_id FROM work
            WHERE id = (SELECT work_id FROM expression WHERE id = expression_id) AND origin = 'books') AS root,
           array_agg(DISTINCT key) AS keys
    FROM found
    GROUP BY 1
), sized AS MATERIALIZED (
    SELECT *, (SELECT sum((SELECT count(*) FROM expression WHERE work_id = work.id))
               FROM work WHERE record_id = root) AS parts
    FROM books
    WHERE root IS NOT NULL
)
SELECT root, parts, unnest(keys) FROM sized ORDER BY root
