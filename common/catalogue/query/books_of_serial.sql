-- The books that belong to the serial $1, in order of publication, as the public sees them if $2.
SELECT coalesce(json_agg(book ORDER BY publication_date, isbn13), '[]')
FROM (
    SELECT work.id, type, CASE WHEN $2 AND origin = 'bepress' THEN masked(title) ELSE title END AS title, volume, issue, number,
           first.isbn13, first.publication_date
    FROM work
    LEFT JOIN LATERAL (
        SELECT isbn13, publication_date
        FROM expression JOIN manifestation ON expression_id = expression.id
        WHERE work_id = work.id
        ORDER BY expression.position, manifestation.position
        LIMIT 1
    ) first ON true
    WHERE parent_id = $1 AND NOT ($2 AND EXISTS (SELECT FROM hidden_work h WHERE h.id = work.id OFFSET 0))
) book
