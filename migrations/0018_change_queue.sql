-- Changes get their numbers as they are published, so that the topic can be compared with the database after a restore,
-- and so that a record can be announced although no ticket has changed it.

-- The changes that have their numbers, until the broker has them. history_id is the row of history that gives the
-- record's reference, or null for its latest.
CREATE TABLE change_queue (
    sequence bigint PRIMARY KEY,
    kind text COLLATE "C" NOT NULL,
    key text COLLATE "C" NOT NULL,
    action text NOT NULL,
    history_id bigint,
    ticket_id text NOT NULL,
    changed_at timestamptz NOT NULL
);

-- A run is numbered when all its changes are in change_queue.
ALTER TABLE change_outbox ADD numbered boolean NOT NULL DEFAULT false;
CREATE INDEX ON change_outbox (id) WHERE numbered;

--   last_sequence   the highest number that has been given out
--   checked_on      database_life() when the topic was last compared with this database
--   known_sequence  a message with a higher number may be one that this database has lost
--   known_at        no such message is older; null if any may be
ALTER TABLE change_turn
    ADD last_sequence bigint NOT NULL DEFAULT 0,
    ADD checked_on text,
    ADD known_sequence bigint NOT NULL DEFAULT 0,
    ADD known_at timestamptz;
UPDATE change_turn SET (last_sequence, known_sequence) = (SELECT latest, latest FROM coalesce(
    pg_sequence_last_value(pg_get_serial_sequence('history', 'id')), 0) latest);

-- The records whose last message may be wrong: it is such a lost one, or came late. Each is announced again.
CREATE TABLE doubtful_record (
    kind text COLLATE "C" NOT NULL,
    key text COLLATE "C" NOT NULL,
    ticket_id text NOT NULL,
    PRIMARY KEY (kind, key)
);

-- Another text in a restored dump, in a promoted standby, and after a recovery to a point in time.
CREATE FUNCTION database_copy() RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    RETURN concat_ws('/', (SELECT system_identifier FROM pg_control_system()),
                     (SELECT oid FROM pg_database WHERE datname = current_database()),
                     'accession.history'::regclass::oid, left(pg_walfile_name(pg_current_wal_lsn()), 8));
END $$;

-- Also another after each start of the server, whose disk may have been put back.
CREATE FUNCTION database_life() RETURNS text LANGUAGE sql AS $$
    SELECT concat_ws('/', accession.database_copy(), pg_relation_filenode('accession.history'),
                     extract(epoch FROM pg_postmaster_start_time()))
$$;

-- database_copy() when a ticket last ran.
ALTER TABLE installation ADD last_copy text;

-- The database that this is a copy of may have given out more ids. None is given out again, since they go on from a
-- number that the clock raises by 100,000 a second.
CREATE FUNCTION pass_lost_ids() RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    this_copy text := accession.database_copy();
    earlier text;
BEGIN
    SELECT last_copy INTO earlier FROM accession.installation WHERE last_copy IS DISTINCT FROM this_copy FOR UPDATE;
    IF NOT FOUND THEN
        RETURN;
    END IF;
    UPDATE accession.installation SET last_copy = this_copy;
    IF earlier IS NOT NULL THEN
        PERFORM setval('accession.row_id', greatest(
            nextval('accession.row_id'),
            (extract(epoch FROM clock_timestamp() - timestamptz '2026-01-01 00:00+00') * 100000)::bigint));
    END IF;
END $$;

INSERT INTO doubtful_record
SELECT DISTINCT kind, key, '' FROM change_outbox queued JOIN history h USING (run_id)
WHERE latest AND h.id > after_id AND action <> 'unchanged';
DELETE FROM change_outbox WHERE latest;
ALTER TABLE change_outbox DROP latest;

-- The records that use these terms, with repeats. Some schemes take a reading of all works or of all formats.
CREATE FUNCTION records_with_terms(terms text[]) RETURNS TABLE (term text, record_id bigint) LANGUAGE sql STABLE AS $$
    SELECT used.term, (SELECT record_id FROM accession.work WHERE id = used.work_id)
    FROM (
        SELECT term COLLATE "default", work_id FROM accession.work_term WHERE term = ANY (terms)
        UNION ALL
        SELECT term, id FROM accession.work, unnest(ARRAY[igo, periodicity]) term
        WHERE EXISTS (SELECT FROM unnest(terms) id WHERE id ~ '^(igo|periodicity):')
          AND (term IN (SELECT unnest(terms))) IS TRUE
        UNION ALL
        SELECT term, (SELECT work_id FROM accession.expression WHERE id = expression_id)
        FROM accession.manifestation, unnest(ARRAY[medium, publisher, availability]) term
        WHERE EXISTS (SELECT FROM unnest(terms) id WHERE id ~ '^(medium|organization|availability):')
          AND (term IN (SELECT unnest(terms))) IS TRUE
    ) used
$$;

CREATE INDEX history_relabelled ON history (run_id) WHERE kind = 'term' AND action = 'updated';

-- The records that show a term whose label has changed since a time, with repeats.
CREATE FUNCTION works_relabelled_since(since timestamptz) RETURNS SETOF bigint LANGUAGE sql STABLE AS $$
    SELECT record_id FROM accession.records_with_terms(ARRAY(
        SELECT DISTINCT key::text COLLATE "default" FROM accession.history h
        WHERE kind = 'term' AND action = 'updated'
          AND (SELECT finished_at FROM accession.ticket_run WHERE id = h.run_id) >= since))
$$;

-- The records that tickets have changed since a time. To the public, a record is also new when its embargo ends.
CREATE OR REPLACE FUNCTION works_changed_since(since timestamptz) RETURNS SETOF bigint LANGUAGE sql STABLE AS $$
    SELECT key::bigint FROM accession.history
    WHERE run_id = ANY (ARRAY(SELECT id FROM accession.ticket_run WHERE finished_at >= since))
      AND kind = 'work' AND action <> 'unchanged'
    UNION
    SELECT (SELECT work_id FROM accession.expression WHERE id = expression_id) FROM accession.manifestation
    WHERE embargo_until IS NOT NULL
      AND embargo_until || ' 00:00' >= to_char(since AT TIME ZONE 'UTC', 'YYYY-MM-DD HH24:MI') COLLATE "C"
    UNION
    SELECT * FROM accession.works_relabelled_since(since)
$$;
