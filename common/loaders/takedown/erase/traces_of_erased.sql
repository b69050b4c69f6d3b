-- The texts by which a stored event may give away a record that run $1 erases, each as an identifier, a title or a word.
WITH entry AS MATERIALIZED (
    SELECT h.* FROM history own,
         LATERAL (SELECT kind, key, reference, title, prior FROM history
                  WHERE key = own.key AND kind = own.kind AND action <> 'unchanged' OFFSET 0) h
    WHERE own.run_id = $1
)
SELECT DISTINCT role, text
FROM (
    SELECT 'identifier' AS role, CASE kind WHEN 'work' THEN 'work:' ELSE '' END || key COLLATE "default" AS text FROM entry
    UNION ALL
    SELECT 'identifier', reference FROM entry WHERE reference <> key
    UNION ALL
    SELECT 'title', title FROM entry
    UNION ALL
    SELECT role, found #>> '{}'
    FROM entry, (VALUES ('identifier', '$.manifestation[*].isbn13'), ('identifier', '$.manifestation[*].issn'),
                        ('identifier', '$.expression[*].doi'), ('identifier', '$.work[0].submission_path'),
                        ('title', '$.expression[*] ? (@.work_id == $.work[0].id).titles.*'),
                        ('word', '$.expression[*].titles.*'), ('word', '$.expression[*].subtitles.*'),
                        ('word', '$.expression[*].abstracts.*'), ('word', '$.contributor[*].name'),
                        ('word', '$.contributor[*].email'), ('word', '$.manifestation_file[*].sha256'),
                        ('word', '$ ? (@.work[0].origin == "books").manifestation[*].filename'),
                        ('title', '$.label.*[*]')) place (role, path),
         jsonb_path_query(prior, path::jsonpath) found
    UNION ALL
    SELECT 'title', label FROM staged_record WHERE slug IN (SELECT key FROM entry WHERE kind = 'slug')
) traces
WHERE text IS NOT NULL
