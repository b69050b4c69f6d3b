-- Gives their slugs, which are locked, the records of split $1 with the indexes $3, under prefix $2.
-- $4 is the type of metadata and $5 the run. $6 is the label of a record that has none, and replaces no label.
-- OFFSET 0 keeps each look-up on its index, whatever the statistics say.
WITH change AS MATERIALIZED (
    SELECT wanted.index, old, coalesce(kept, staged.label) AS title, staged.xml,
           CASE WHEN kept IS NULL THEN (old).label || jsonb_build_object('none', jsonb_build_array(staged.label))
                ELSE (old).label END AS label
    FROM unnest($3::integer[]) wanted (index),
         LATERAL (SELECT * FROM staged_record WHERE run_id = $1 AND index = wanted.index OFFSET 0) staged,
         LATERAL (SELECT s AS old FROM slug s WHERE slug = with_prefix(staged.identifier, $2) COLLATE "C" OFFSET 0) found,
         LATERAL (SELECT CASE WHEN staged.label = $6 THEN coalesce(
                             (old).label #>> '{none,0}', jsonb_path_query_first((old).label, '$.*[0]') #>> '{}') END AS kept) own
), judged AS MATERIALIZED (
    SELECT *, ((old).label, (old).metadata_type, (old).xml) IS DISTINCT FROM (label, $4::text, xml) AS differs
    FROM change
), stored AS (
    -- Every row conflicts: this is an update by key that no plan can turn into a scan.
    INSERT INTO slug (slug, label, metadata_type, xml) SELECT (old).slug, label, $4, xml FROM judged WHERE differs
    ON CONFLICT (slug) DO UPDATE SET label = excluded.label, metadata_type = excluded.metadata_type, xml = excluded.xml
)
INSERT INTO history (run_id, kind, key, reference, title, action, prior)
SELECT $5, 'slug', (old).slug, (old).slug, title, CASE WHEN differs THEN 'updated' ELSE 'unchanged' END,
       CASE WHEN differs THEN to_jsonb(old) END
FROM judged
ORDER BY index
