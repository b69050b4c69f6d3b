-- What the rules imply, so that neither a fault in the program nor a hand at psql can store the contrary.
-- Each list is all that earlier versions could write. A ticket's type is not listed, since a refused one may have any.

ALTER TABLE term
    ADD CONSTRAINT term_scheme CHECK (scheme = ANY (
        '{organization,person,theme,country,region,form,igo,medium,availability,periodicity}'));
ALTER TABLE work
    ADD CONSTRAINT work_type CHECK (type = ANY (CASE origin
        WHEN 'books' THEN '{standaloneMonograph,seriesBook,periodicalIssue,journalIssue,section,chapter,article}'
        WHEN 'serials' THEN '{bookSeries,bookPeriodical,journal}'
        WHEN 'bepress' THEN '{journal,journalIssue,collection,article}'
        ELSE '{}'::text[] END));
ALTER TABLE work_term ADD CONSTRAINT work_term_role CHECK (role = ANY ('{author,theme,country,region,form}'));
ALTER TABLE manifestation_file ADD CONSTRAINT file_role CHECK (role = ANY ('{fulltext,supplement}'));
ALTER TABLE slug ADD CONSTRAINT slug_metadata_type CHECK (metadata_type = ANY ('{marc,dc}'));
ALTER TABLE staged_split ADD CONSTRAINT split_metadata_type CHECK (metadata_type = ANY ('{marc,dc}'));
ALTER TABLE ticket_run
    ADD CONSTRAINT run_status CHECK (status = ANY ('{completed,previewed,needs_confirmation,rejected,failed}'));
ALTER TABLE ticket_detail ADD CONSTRAINT detail_list CHECK (list = ANY ('{problems,records,files_erased}'));

-- state_version is the shape of `prior`, and its constraint lists the shapes that the program reads.
ALTER TABLE history
    ADD state_version smallint NOT NULL DEFAULT 1 CONSTRAINT history_state_version CHECK (state_version = 1),
    ADD CONSTRAINT history_kind CHECK (kind = ANY ('{work,term,slug}')),
    ADD CONSTRAINT history_action CHECK (action = ANY ('{created,updated,unchanged,deleted}'));

-- A term's or a slug's reference is its key, which has an index.
CREATE INDEX history_reference ON history (reference COLLATE "C") WHERE kind = 'work' AND action <> 'unchanged';
CREATE INDEX ticket_run_reverts ON ticket_run (reverts) WHERE reverts IS NOT NULL;

-- A work that has expressions has exactly one master. bepress journals and issues have none.
CREATE UNIQUE INDEX expression_one_master ON expression (work_id) WHERE master;

CREATE FUNCTION check_masters() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    suspects bigint[];
    faulty bigint;
BEGIN
    IF TG_OP <> 'DELETE' THEN
        suspects := ARRAY(SELECT work_id FROM written GROUP BY work_id HAVING NOT bool_or(master));
    END IF;
    IF TG_OP <> 'INSERT' THEN
        suspects := suspects || ARRAY(SELECT work_id FROM gone WHERE master);
    END IF;
    IF suspects <> '{}' THEN
        SELECT suspect INTO faulty FROM unnest(suspects) suspect
        WHERE NOT (SELECT bool_or(master) FROM accession.expression WHERE work_id = suspect);
    END IF;
    IF faulty IS NOT NULL THEN
        RAISE check_violation USING MESSAGE = format('the work %s has expressions, but no master', faulty);
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER masters_on_insert AFTER INSERT ON expression REFERENCING NEW TABLE AS written
EXECUTE FUNCTION check_masters();
CREATE TRIGGER masters_on_update AFTER UPDATE ON expression REFERENCING NEW TABLE AS written OLD TABLE AS gone
EXECUTE FUNCTION check_masters();
CREATE TRIGGER masters_on_delete AFTER DELETE ON expression REFERENCING OLD TABLE AS gone
EXECUTE FUNCTION check_masters();

-- The terms of works and manifestations exist. Foreign keys would look each up for every row, some two hundred times
-- for a book; these triggers look each up once for a statement.
CREATE FUNCTION check_terms_exist() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    missing text;
BEGIN
    IF TG_TABLE_NAME = 'work' THEN
        SELECT used INTO missing
        FROM (SELECT DISTINCT igo, periodicity FROM written) rows, unnest(ARRAY[igo, periodicity]) used
        WHERE used IS NOT NULL AND (SELECT true FROM accession.term WHERE id = used COLLATE "C" FOR KEY SHARE) IS NULL;
    ELSE
        SELECT used INTO missing
        FROM (SELECT DISTINCT medium, publisher, availability FROM written) rows,
             unnest(ARRAY[medium, publisher, availability]) used
        WHERE used IS NOT NULL AND (SELECT true FROM accession.term WHERE id = used COLLATE "C" FOR KEY SHARE) IS NULL;
    END IF;
    IF missing IS NOT NULL THEN
        RAISE foreign_key_violation USING MESSAGE = format('there is no term %s', missing);
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER terms_on_insert AFTER INSERT ON work REFERENCING NEW TABLE AS written
EXECUTE FUNCTION check_terms_exist();
CREATE TRIGGER terms_on_update AFTER UPDATE ON work REFERENCING NEW TABLE AS written
EXECUTE FUNCTION check_terms_exist();
CREATE TRIGGER terms_on_insert AFTER INSERT ON manifestation REFERENCING NEW TABLE AS written
EXECUTE FUNCTION check_terms_exist();
CREATE TRIGGER terms_on_update AFTER UPDATE ON manifestation REFERENCING NEW TABLE AS written
EXECUTE FUNCTION check_terms_exist();

CREATE FUNCTION check_terms_unused() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    ids text[];
    needed text;
BEGIN
    IF TG_OP = 'DELETE' THEN
        ids := ARRAY(SELECT id FROM gone);
    ELSE
        ids := ARRAY[OLD.id];
    END IF;
    IF ids <> '{}' THEN
        SELECT used INTO needed
        FROM (SELECT unnest(ARRAY[igo, periodicity]) FROM accession.work
              UNION ALL
              SELECT unnest(ARRAY[medium, publisher, availability]) FROM accession.manifestation) every (used)
        WHERE used IN (SELECT unnest(ids)) LIMIT 1;
    END IF;
    IF needed IS NOT NULL THEN
        RAISE foreign_key_violation USING MESSAGE = format('the term %s is in use', needed);
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER unused_on_delete AFTER DELETE ON term REFERENCING OLD TABLE AS gone
EXECUTE FUNCTION check_terms_unused();
CREATE TRIGGER unused_on_rename AFTER UPDATE OF id ON term FOR EACH ROW WHEN (OLD.id <> NEW.id)
EXECUTE FUNCTION check_terms_unused();
