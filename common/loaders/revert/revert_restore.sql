-- Gives terms and slugs their states from before run $1. One that it deleted, and that another ticket makes meanwhile,
-- breaks the primary key, and this ticket is run again.
WITH terms AS (
    SELECT action, old FROM history, jsonb_populate_record(NULL::term, prior) old
    WHERE run_id = $1 AND kind = 'term' AND prior IS NOT NULL
), slugs AS (
    SELECT action, old FROM history, jsonb_populate_record(NULL::slug, prior) old
    WHERE run_id = $1 AND kind = 'slug' AND prior IS NOT NULL
), returned_terms AS (
    INSERT INTO term SELECT (old).* FROM terms WHERE action = 'deleted'
), returned_slugs AS (
    INSERT INTO slug SELECT (old).* FROM slugs WHERE action = 'deleted'
), relabelled_terms AS (
    INSERT INTO term SELECT (old).* FROM terms WHERE action = 'updated'
    ON CONFLICT (id) DO UPDATE SET label = excluded.label, label_folded = excluded.label_folded
)
INSERT INTO slug SELECT (old).* FROM slugs WHERE action = 'updated'
ON CONFLICT (slug) DO UPDATE SET label = excluded.label, metadata_type = excluded.metadata_type, xml = excluded.xml
