-- Which books have these ISBNs, DOIs in lower case or targets of links ($1), or these filenames in lower case ($2), and
-- how many rows of expressions each has. It locks nothing.
WITH found AS (
    SELECT isbn13 AS key, expression_id FROM manifestation WHERE isbn13 = ANY ($1::text[])
    UNION ALL
    SELECT lower(doi), id FROM expression WHERE doi IS NOT NULL AND lower(doi) = ANY ($1::text[])
    UNION ALL
    SELECT target, (SELECT expression_id FROM manifestation WHERE id = manifestation_id)
    FROM manifestation_link WHERE target = ANY ($1::text[])
    UNION ALL
    SELECT NULL, expression_id
    FROM unnest($2::text[]) wanted (name)
    JOIN manifestation ON lower(left(filename, 255)) = left(name, 255) COLLATE "C" AND filename IS NOT NULL
), books AS (
    SELECT DISTINCT key, record_id
    FROM found
    JOIN expression ON expression.id = expression_id
    JOIN work ON work.id = work_id
    WHERE origin = 'books'
), sizes AS (
    SELECT record_id, count(*) AS parts
    FROM work
    JOIN expression ON work_id = work.id
    WHERE record_id IN (SELECT record_id FROM books)
    GROUP BY record_id
)
SELECT record_id, parts, key FROM books JOIN sizes USING (record_id) ORDER BY record_id
