-- What search finds records by. The program folds the words (catalogue/search), and `migrate` then adds those of the
-- records that have none. Neither table has a foreign key, which would cost more than the row itself.

-- The words of a record's titles and authors. Those that only its components have start with "~", and an author who
-- is a term stands as "@" and that term's id, so that a new label needs no new row here.
CREATE TABLE work_words (
    record_id bigint PRIMARY KEY,
    words tsvector NOT NULL
);
-- Every search reads the pending list through, so it is kept short.
CREATE INDEX ON work_words USING gin (words) WITH (gin_pending_list_limit = 1024);

-- The words of the label of a term or a slug; kind and key are as in history.
CREATE TABLE label_words (
    kind text COLLATE "C" NOT NULL,
    key text COLLATE "C" NOT NULL,
    words tsvector NOT NULL,
    PRIMARY KEY (key, kind)
);
CREATE INDEX ON label_words USING gin (words) WITH (gin_pending_list_limit = 1024) WHERE kind = 'term';
CREATE INDEX ON label_words USING gin (words) WITH (gin_pending_list_limit = 1024) WHERE kind = 'slug';

-- The text of which label_words has the words; null if there is no such term or slug.
CREATE FUNCTION label_text(kind text, key text) RETURNS text LANGUAGE sql STABLE
RETURN CASE kind
    WHEN 'term' THEN (SELECT label FROM term WHERE id = key COLLATE "C")
    WHEN 'slug' THEN (SELECT concat_ws(' ', slug, (SELECT string_agg(one #>> '{}', ' ')
                                                   FROM jsonb_path_query(label, '$.*[*]') one))
                      FROM slug WHERE slug = key COLLATE "C") END;

CREATE OR REPLACE FUNCTION empty_records(roots bigint[]) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    works bigint[] := ARRAY(SELECT id FROM accession.work WHERE record_id = ANY (roots));
    expressions bigint[] := ARRAY(SELECT id FROM accession.expression WHERE work_id = ANY (works));
    manifestations bigint[] := ARRAY(SELECT id FROM accession.manifestation WHERE expression_id = ANY (expressions));
BEGIN
    DELETE FROM accession.work_words WHERE record_id = ANY (roots);
    DELETE FROM accession.manifestation_link WHERE manifestation_id = ANY (manifestations);
    DELETE FROM accession.manifestation_file WHERE manifestation_id = ANY (manifestations);
    DELETE FROM accession.manifestation WHERE id = ANY (manifestations);
    DELETE FROM accession.expression WHERE id = ANY (expressions);
    DELETE FROM accession.subject WHERE work_id = ANY (works);
    DELETE FROM accession.contributor WHERE work_id = ANY (works);
    DELETE FROM accession.work_term WHERE work_id = ANY (works);
    DELETE FROM accession.work WHERE record_id = ANY (roots) AND id <> record_id;
END $$;
