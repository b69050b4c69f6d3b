-- What metadata.split tickets have staged. run_id is no foreign key, because a run's ticket_run row is written last.
CREATE TABLE staged_split (
    run_id bigint PRIMARY KEY,
    metadata_type text NOT NULL,
    prefix text,
    records integer NOT NULL,
    staged_at timestamptz NOT NULL DEFAULT now()
);

-- identifier is as the file has it, and slug has the split's prefix. problems and cmr are JSON.
CREATE TABLE staged_record (
    run_id bigint NOT NULL,
    index integer NOT NULL,
    valid boolean NOT NULL,
    identifier text,
    slug text COLLATE "C",
    label text NOT NULL,
    problems text,
    cmr text NOT NULL,
    xml text,
    PRIMARY KEY (run_id, index)
);

-- The slugs that several records of a split have.
CREATE TABLE staged_duplicate (
    run_id bigint NOT NULL,
    slug text COLLATE "C" NOT NULL,
    records integer NOT NULL,
    PRIMARY KEY (run_id, slug)
);

DO $$
BEGIN
    ALTER TABLE staged_record ALTER xml SET COMPRESSION lz4, ALTER cmr SET COMPRESSION lz4;
    ALTER TABLE slug ALTER xml SET COMPRESSION lz4;
EXCEPTION WHEN feature_not_supported THEN
    NULL;
END $$;

CREATE FUNCTION with_prefix(identifier text, prefix text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN coalesce(prefix, '') = '' OR starts_with(identifier, prefix || '.') THEN identifier
                ELSE prefix || '.' || identifier END
$$;

-- The preview, for the ticketing system. found is whether the slug exists now.
CREATE VIEW report.staged_records AS
SELECT run.ticket_id, record.index, record.slug AS id, record.label, record.valid,
       coalesce((SELECT true FROM slug WHERE slug.slug = record.slug), false) AS found,
       duplicate.records IS NOT NULL AS duplicate,
       coalesce(record.problems, '[]')::jsonb || CASE WHEN duplicate.records IS NULL THEN '[]' ELSE jsonb_build_array(
           jsonb_build_object('severity', 'warning', 'code', 'duplicate_identifier', 'record', record.index,
                              'message', format('%s records have the identifier %s.', duplicate.records, record.slug),
                              'hint', 'Approve one of them by its index, or correct the file.')) END AS problems,
       record.xml, record.cmr::jsonb AS cmr
FROM ticket_run run
JOIN staged_record record ON record.run_id = run.id
CROSS JOIN LATERAL (
    SELECT (SELECT records FROM staged_duplicate d WHERE d.run_id = record.run_id AND d.slug = record.slug) AS records
    OFFSET 0) duplicate
WHERE run.status = 'completed' AND NOT run.undone;
