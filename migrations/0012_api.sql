-- What the HTTP API asks of the database.

-- The ticket of a dry run, or of a run that waits for confirmation, so that the next step can be written out.
ALTER TABLE ticket_run ADD ticket text;

CREATE INDEX ticket_run_finished ON ticket_run (finished_at, id);
CREATE INDEX manifestation_file_sha256 ON manifestation_file (sha256);

-- The records that tickets have changed since a time. To the public, a record is also new when its embargo ends.
CREATE FUNCTION works_changed_since(since timestamptz) RETURNS SETOF bigint LANGUAGE sql STABLE AS $$
    SELECT key::bigint FROM accession.history h JOIN accession.ticket_run r ON r.id = h.run_id
    WHERE kind = 'work' AND action <> 'unchanged' AND finished_at >= since
    UNION
    SELECT work_id FROM accession.expression e JOIN accession.manifestation m ON m.expression_id = e.id
    WHERE embargo_until IS NOT NULL
      AND embargo_until || ' 00:00' >= to_char(since AT TIME ZONE 'UTC', 'YYYY-MM-DD HH24:MI') COLLATE "C"
$$;

CREATE FUNCTION slugs_changed_since(since timestamptz) RETURNS SETOF text LANGUAGE sql STABLE AS $$
    SELECT key FROM accession.history h JOIN accession.ticket_run r ON r.id = h.run_id
    WHERE kind = 'slug' AND action <> 'unchanged' AND finished_at >= since
$$;

-- A slug as `show --json` prints it; with e-mail addresses masked if `as_public`.
CREATE FUNCTION shown_slug(s slug, as_public boolean) RETURNS json LANGUAGE sql STABLE
RETURN CASE WHEN as_public THEN json_build_object('slug', s.slug, 'label', masked_throughout(s.label),
                                                  'metadata_type', s.metadata_type, 'xml', masked(s.xml))
            ELSE to_json(s) END;

-- With run_id, a page of a split is read from its index, in order.
CREATE VIEW staged_preview AS
SELECT run.ticket_id, record.index, record.slug AS id, record.label, record.valid,
       coalesce((SELECT true FROM slug WHERE slug.slug = record.slug), false) AS found,
       duplicate.records IS NOT NULL AS duplicate,
       coalesce(record.problems, '[]')::jsonb || CASE WHEN duplicate.records IS NULL THEN '[]' ELSE jsonb_build_array(
           jsonb_build_object('severity', 'warning', 'code', 'duplicate_identifier', 'record', record.index,
                              'message', format('%s records have the identifier %s.', duplicate.records, record.slug),
                              'hint', 'Approve one of them by its index, or correct the file.')) END AS problems,
       record.xml, record.cmr::jsonb AS cmr, record.run_id
FROM ticket_run run
JOIN staged_record record ON record.run_id = run.id
CROSS JOIN LATERAL (
    SELECT (SELECT records FROM staged_duplicate d WHERE d.run_id = record.run_id AND d.slug = record.slug) AS records
    OFFSET 0) duplicate
WHERE run.status = 'completed' AND NOT run.undone;

CREATE OR REPLACE VIEW report.staged_records AS
SELECT ticket_id, index, id, label, valid, found, duplicate, problems, xml, cmr FROM staged_preview;
