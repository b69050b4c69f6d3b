-- The books' filenames that stand next to $1, which is in lower case, in the index of filenames.
SELECT filename
FROM (
    (SELECT filename, expression_id FROM manifestation
     WHERE filename IS NOT NULL AND lower(left(filename, 255)) < $1::text
     ORDER BY lower(left(filename, 255)) DESC LIMIT 200)
    UNION ALL
    (SELECT filename, expression_id FROM manifestation
     WHERE filename IS NOT NULL AND lower(left(filename, 255)) > $1::text
     ORDER BY lower(left(filename, 255)) LIMIT 200)
) neighbours
JOIN expression ON expression.id = expression_id
JOIN work ON work.id = work_id
WHERE origin = 'books'
ORDER BY filename
