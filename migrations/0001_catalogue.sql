-- The catalogue, its history and the ledger of tickets.

CREATE TABLE installation (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    account_salt text NOT NULL
);
INSERT INTO installation (account_salt) VALUES (gen_random_uuid()::text);

-- key_folded and label_folded are for matching without regard to case; the program folds them (text_fold).
CREATE TABLE term (
    id text COLLATE "C" PRIMARY KEY,
    scheme text COLLATE "C" NOT NULL,
    label text NOT NULL,
    key_folded text COLLATE "C" NOT NULL,
    label_folded text COLLATE "C" NOT NULL,
    UNIQUE (key_folded, scheme)
);
CREATE INDEX ON term USING hash (label_folded);

-- Works, expressions and manifestations draw their ids from one sequence.
CREATE SEQUENCE row_id;

-- record_id is the root of a work's record: itself, or for a component its book.
CREATE TABLE work (
    id bigint PRIMARY KEY,
    record_id bigint NOT NULL,
    parent_id bigint REFERENCES work,
    position bigint,
    origin text NOT NULL,
    type text NOT NULL,
    title text NOT NULL,
    subtitle text,
    igo text,
    created_at timestamptz NOT NULL,
    updated_at timestamptz NOT NULL,
    time_range text,
    edition_statement text,
    edition_year integer,
    volume text,
    issue text,
    number text,
    component_content_type text,
    object_type text,
    periodicity text,
    issues_per_year numeric,
    source_key text COLLATE "C",
    submission_path text COLLATE "C",
    title_html text,
    section text,
    keywords text[],
    disciplines text[],
    submitted_date text,
    peer_reviewed boolean,
    competing_interests text,
    how_to_cite text,
    publisher_notes text[],
    private_notes text[],
    fields jsonb,
    year integer,
    date text
);
CREATE INDEX ON work (record_id);
CREATE INDEX ON work (parent_id) WHERE parent_id IS NOT NULL;
CREATE UNIQUE INDEX ON work (source_key) WHERE source_key IS NOT NULL;
CREATE INDEX ON work (submission_path) WHERE submission_path IS NOT NULL;

-- role is author, theme (position 1 is the main one), country, region or form.
CREATE TABLE work_term (
    work_id bigint NOT NULL REFERENCES work,
    role text COLLATE "C" NOT NULL,
    position integer NOT NULL,
    term text COLLATE "C" NOT NULL REFERENCES term,
    PRIMARY KEY (work_id, role, position)
);
CREATE INDEX ON work_term (term);

CREATE TABLE contributor (
    work_id bigint NOT NULL REFERENCES work,
    position integer NOT NULL,
    name text,
    given text,
    middle text,
    family text,
    suffix text,
    institution text,
    corporate boolean NOT NULL,
    corresponding boolean NOT NULL,
    email text,
    account bigint,
    PRIMARY KEY (work_id, position)
);

-- language_set is the languages in alphabetical order; titles, subtitles and abstracts are objects by language.
CREATE TABLE expression (
    id bigint PRIMARY KEY,
    work_id bigint NOT NULL REFERENCES work,
    position integer NOT NULL,
    language_set text COLLATE "C" NOT NULL,
    master boolean NOT NULL,
    languages text[] NOT NULL,
    titles jsonb,
    subtitles jsonb,
    abstracts jsonb,
    doi text COLLATE "C",
    doi_title text,
    doi_subtitle text,
    created_at timestamptz NOT NULL,
    updated_at timestamptz NOT NULL,
    updated_by text,
    cover_image text,
    table_of_contents_html text,
    version_languages text,
    doi_prefix text,
    doi_suffix text,
    issn_l text,
    access_type text,
    ilibrary_url text,
    abstracts_html jsonb,
    license text,
    rights text,
    UNIQUE (work_id, language_set)
);
CREATE UNIQUE INDEX ON expression (lower(doi)) WHERE doi IS NOT NULL;

CREATE TABLE manifestation (
    id bigint PRIMARY KEY,
    expression_id bigint NOT NULL REFERENCES expression,
    position integer NOT NULL,
    medium text,
    isbn13 text COLLATE "C",
    issn text COLLATE "C",
    publisher text,
    publication_date text,
    start_page text,
    end_page text,
    filename text COLLATE "C",
    availability text,
    number_of_pages integer,
    created_at timestamptz NOT NULL,
    updated_at timestamptz NOT NULL,
    updated_by text,
    bookshop_url text,
    is_issn_l boolean NOT NULL,
    filename_alias text,
    software text,
    publisher_name text,
    embargo_until text
);
CREATE INDEX ON manifestation (expression_id);
CREATE UNIQUE INDEX ON manifestation (isbn13) WHERE isbn13 IS NOT NULL;
CREATE UNIQUE INDEX ON manifestation (issn) WHERE issn IS NOT NULL;
CREATE INDEX ON manifestation (lower(left(filename, 255))) WHERE filename IS NOT NULL;

CREATE TABLE manifestation_file (
    manifestation_id bigint NOT NULL REFERENCES manifestation,
    position integer NOT NULL,
    name text NOT NULL,
    role text NOT NULL,
    sha256 text COLLATE "C" NOT NULL,
    bytes bigint NOT NULL,
    media_type text,
    description text,
    PRIMARY KEY (manifestation_id, position)
);

-- label is an IIIF language map.
CREATE TABLE slug (
    slug text COLLATE "C" PRIMARY KEY,
    label jsonb NOT NULL,
    metadata_type text,
    xml text
);

-- One row for each event. attempt is null where the message did not count as one.
-- undone is true while a revert of this run stands.
CREATE SEQUENCE run_id;
CREATE TABLE ticket_run (
    id bigint PRIMARY KEY,
    ticket_id text COLLATE "C",
    ticket_type text,
    attempt integer,
    status text NOT NULL,
    user_name text,
    finished_at timestamptz NOT NULL,
    ticket_hash text,
    files_hash text,
    basis bigint,
    reverts bigint,
    undone boolean NOT NULL DEFAULT false,
    event_id uuid NOT NULL,
    event text NOT NULL,
    UNIQUE (ticket_id, attempt)
);
CREATE INDEX ON ticket_run (basis) WHERE basis IS NOT NULL;

-- The entries that were cut from an event's lists, as JSON. A completed run's records are in history instead.
CREATE TABLE ticket_detail (
    run_id bigint NOT NULL,
    list text NOT NULL,
    position integer NOT NULL,
    entry text NOT NULL,
    PRIMARY KEY (run_id, list, position)
);

-- The Kafka messages that have been answered.
CREATE TABLE delivery (
    fingerprint text COLLATE "C" PRIMARY KEY,
    run_id bigint NOT NULL
);

-- The events that the broker has yet to acknowledge.
CREATE TABLE outbox (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    run_id bigint NOT NULL,
    queued_at timestamptz NOT NULL DEFAULT clock_timestamp()
);

-- One row for each record that a run touched, written while the record is locked, so id orders a record's changes.
--   kind, key  work and the root's id; term and its id; or slug and the slug
--   reference  what `show` finds the record by
--   action     created, updated, unchanged or deleted
--   prior      record_state(kind, key) as it was before an update or a deletion
CREATE TABLE history (
    id bigint GENERATED ALWAYS AS IDENTITY,
    run_id bigint NOT NULL,
    kind text COLLATE "C" NOT NULL,
    key text COLLATE "C" NOT NULL,
    reference text NOT NULL,
    title text,
    action text NOT NULL,
    prior jsonb,
    PRIMARY KEY (run_id, id)
);
CREATE INDEX ON history (key, kind, id) WHERE action <> 'unchanged';

-- A record's state is its rows, by table, without their nulls. For a term or a slug it is the one row.
-- Left to itself, PostgreSQL plans each of these queries again for every record.
CREATE FUNCTION work_state(root bigint) RETURNS jsonb LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    works bigint[] := ARRAY(SELECT id FROM accession.work WHERE record_id = root);
    expressions bigint[] := ARRAY(SELECT id FROM accession.expression WHERE work_id = ANY (works));
    manifestations bigint[] := ARRAY(SELECT id FROM accession.manifestation WHERE expression_id = ANY (expressions));
BEGIN
    IF works = '{}' THEN
        RETURN NULL;
    END IF;
    RETURN jsonb_strip_nulls(jsonb_build_object(
        'work', (SELECT jsonb_agg(r ORDER BY id <> root, position) FROM accession.work r WHERE record_id = root),
        'work_term', (SELECT jsonb_agg(r ORDER BY work_id, role, position)
                      FROM accession.work_term r WHERE work_id = ANY (works)),
        'contributor', (SELECT jsonb_agg(r ORDER BY work_id, position)
                        FROM accession.contributor r WHERE work_id = ANY (works)),
        'expression', (SELECT jsonb_agg(r ORDER BY work_id, position)
                       FROM accession.expression r WHERE id = ANY (expressions)),
        'manifestation', (SELECT jsonb_agg(r ORDER BY expression_id, position)
                          FROM accession.manifestation r WHERE id = ANY (manifestations)),
        'manifestation_file', (SELECT jsonb_agg(r ORDER BY manifestation_id, position)
                               FROM accession.manifestation_file r WHERE manifestation_id = ANY (manifestations))));
END $$;

CREATE FUNCTION record_state(kind text, key text) RETURNS jsonb LANGUAGE plpgsql STABLE AS $$
BEGIN
    CASE kind
    WHEN 'work' THEN RETURN accession.work_state(key::bigint);
    WHEN 'term' THEN RETURN (SELECT to_jsonb(r) FROM accession.term r WHERE id = key COLLATE "C");
    WHEN 'slug' THEN RETURN (SELECT to_jsonb(r) FROM accession.slug r WHERE slug = key COLLATE "C");
    END CASE;
END $$;

-- The state that a history row left: the prior state of the record's next change, or else today's.
CREATE FUNCTION state_after(entry history) RETURNS jsonb LANGUAGE plpgsql STABLE AS $$
DECLARE
    state jsonb;
BEGIN
    SELECT prior INTO state FROM accession.history
    WHERE key = entry.key AND kind = entry.kind AND id > entry.id AND action <> 'unchanged'
    ORDER BY id LIMIT 1;
    RETURN CASE WHEN FOUND THEN state ELSE accession.record_state(entry.kind, entry.key) END;
END $$;

-- Removes all of these records but their root rows, to which other records may refer.
CREATE FUNCTION empty_records(roots bigint[]) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    works bigint[] := ARRAY(SELECT id FROM accession.work WHERE record_id = ANY (roots));
    expressions bigint[] := ARRAY(SELECT id FROM accession.expression WHERE work_id = ANY (works));
    manifestations bigint[] := ARRAY(SELECT id FROM accession.manifestation WHERE expression_id = ANY (expressions));
BEGIN
    DELETE FROM accession.manifestation_file WHERE manifestation_id = ANY (manifestations);
    DELETE FROM accession.manifestation WHERE id = ANY (manifestations);
    DELETE FROM accession.expression WHERE id = ANY (expressions);
    DELETE FROM accession.contributor WHERE work_id = ANY (works);
    DELETE FROM accession.work_term WHERE work_id = ANY (works);
    DELETE FROM accession.work WHERE record_id = ANY (roots) AND id <> record_id;
END $$;

-- The rows of one table in an array of states.
CREATE FUNCTION state_rows(shape anyelement, states jsonb, name text) RETURNS SETOF anyelement LANGUAGE sql STABLE AS $$
    SELECT r FROM jsonb_array_elements(states) state, jsonb_populate_recordset(shape, state -> name) r
$$;

-- Writes an array of states into records that are emptied or absent.
CREATE FUNCTION fill_records(states jsonb) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO accession.work SELECT * FROM accession.state_rows(NULL::accession.work, states, 'work')
    ON CONFLICT (id) DO UPDATE SET
        (parent_id, position, type, title, subtitle, igo, created_at, updated_at, time_range, edition_statement,
         edition_year, volume, issue, number, component_content_type, object_type, periodicity, issues_per_year,
         source_key, submission_path, title_html, section, keywords, disciplines, submitted_date, peer_reviewed,
         competing_interests, how_to_cite, publisher_notes, private_notes, fields, year, date)
        = (SELECT parent_id, position, type, title, subtitle, igo, created_at, updated_at, time_range, edition_statement,
                  edition_year, volume, issue, number, component_content_type, object_type, periodicity, issues_per_year,
                  source_key, submission_path, title_html, section, keywords, disciplines, submitted_date, peer_reviewed,
                  competing_interests, how_to_cite, publisher_notes, private_notes, fields, year, date
           FROM (SELECT excluded.*) given);
    INSERT INTO accession.work_term
    SELECT * FROM accession.state_rows(NULL::accession.work_term, states, 'work_term');
    INSERT INTO accession.contributor
    SELECT * FROM accession.state_rows(NULL::accession.contributor, states, 'contributor');
    INSERT INTO accession.expression
    SELECT * FROM accession.state_rows(NULL::accession.expression, states, 'expression');
    INSERT INTO accession.manifestation
    SELECT * FROM accession.state_rows(NULL::accession.manifestation, states, 'manifestation');
    INSERT INTO accession.manifestation_file
    SELECT * FROM accession.state_rows(NULL::accession.manifestation_file, states, 'manifestation_file');
END $$;

-- The stable face for people who query with SQL. Views are added to it by the migrations that follow.
CREATE SCHEMA report;
