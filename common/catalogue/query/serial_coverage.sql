-- See query_coverage. An issue counts if it has a date and an electronic format that is out and not withdrawn.
WITH issue AS (
    SELECT w.parent_id, language, jsonb_build_object('date', m.publication_date, 'volume', masked(w.volume),
                                                     'issue', masked(coalesce(w.issue, w.number))) AS facts,
           rank() OVER (PARTITION BY w.parent_id, language
                        ORDER BY left(m.publication_date, 4), length(w.volume), w.volume, length(w.issue), w.issue,
                                 m.publication_date, length(w.number), w.number, m.id) AS place
    FROM work w
    JOIN expression e ON e.work_id = w.id
    JOIN manifestation m ON m.expression_id = e.id, unnest(e.languages) language
    WHERE w.parent_id = ANY ($1) AND w.id = w.record_id AND m.publication_date IS NOT NULL
      AND m.medium NOT IN ('medium:print', 'medium:paperback', 'medium:hardback', 'medium:binder')
      AND shows_files(m.availability, NULL)
), span AS (
    SELECT parent_id, language, jsonb_build_object('first', (array_agg(facts ORDER BY place))[1],
                                                   'last', (array_agg(facts ORDER BY place DESC))[1]) AS ends
    FROM issue GROUP BY parent_id, language
)
SELECT coalesce(jsonb_object_agg(parent_id, by_language), '{}')
FROM (SELECT parent_id, jsonb_object_agg(language, ends) AS by_language FROM span GROUP BY parent_id) serial
