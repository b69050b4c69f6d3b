-- The records that only history or a split has, and that one of the names $1 may mean; $2 to $5 are as in
-- find_targets.sql. With no place, those that had an identifier of one of these, or of one of the works $6.
WITH given AS (
    SELECT DISTINCT spelling, place
    FROM unnest($1::text[], $2::bigint[], $3::text[], $4::text[], $5::text[]) WITH ORDINALITY given (name, id, isbn, issn, doi, place),
         unnest(ARRAY[name, btrim(name, '/'), regexp_replace(name, '^slug:', ''), 'work:' || id, isbn, issn,
                      lower(doi COLLATE "C") COLLATE "default"]) spelling
), gone AS (
    SELECT kind, key, reference, title, prior FROM history
    WHERE action = 'deleted' AND prior IS NOT NULL
      AND CASE kind WHEN 'work' THEN (SELECT true FROM work WHERE id = key::bigint)
                    WHEN 'term' THEN (SELECT true FROM term WHERE id = key)
                    ELSE (SELECT true FROM slug WHERE slug = key) END IS NULL
), had AS (
    SELECT key, identifiers_of(prior) AS identifier FROM gone WHERE kind = 'work'
), named AS (
    SELECT place, kind, key
    FROM given JOIN (
        SELECT kind, key, CASE kind WHEN 'work' THEN 'work:' ELSE '' END || key COLLATE "default" AS spelling FROM gone
        UNION
        SELECT kind, key, prior #>> '{work,0,submission_path}' FROM gone
        UNION
        SELECT kind, key, lower(doi #>> '{}' COLLATE "C") COLLATE "default" FROM gone, jsonb_path_query(prior, '$.expression[*].doi') doi
        UNION
        SELECT 'work', key, identifier FROM had
        UNION
        SELECT 'slug', slug, slug COLLATE "default" FROM staged_record staged
        WHERE slug IN (SELECT spelling FROM given) AND (SELECT true FROM slug WHERE slug = staged.slug) IS NULL
    ) known USING (spelling)
), found AS (
    TABLE named
    UNION
    SELECT NULL, 'work', key FROM had
    WHERE identifier IN (SELECT identifier FROM had WHERE key IN (SELECT key FROM named WHERE kind = 'work')
                         UNION
                         SELECT identifiers_of(work_state(id)) FROM unnest($6::bigint[]) id)
)
SELECT place, kind, key, coalesce(reference, key), title
FROM found LEFT JOIN (SELECT DISTINCT ON (kind, key) kind, key, reference, title FROM gone ORDER BY kind, key, reference, title) last
     USING (kind, key)
ORDER BY kind, key
