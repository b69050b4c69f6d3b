-- What books from ONIX and Crossref have that the catalogue had no place for.

-- The series of a book that belongs to no serial of the catalogue.
ALTER TABLE work ADD series_title text, ADD series_issn text;

ALTER TABLE expression ADD landing_url text;

-- role is null for a bepress author. version_languages is set for someone whom only that translation names.
-- A term here is in work_term too, as an author or else as a contributor, and so cannot be removed.
ALTER TABLE contributor
    ADD role text CONSTRAINT contributor_role CHECK (role = ANY ('{author,editor,translator,illustrator,other}')),
    ADD orcid text,
    ADD isni text,
    ADD term text COLLATE "C",
    ADD unknown_term text,
    ADD version_languages text;
ALTER TABLE work_term
    DROP CONSTRAINT work_term_role,
    ADD CONSTRAINT work_term_role CHECK (role = ANY ('{author,theme,country,region,form,contributor}'));

-- scheme is a code of ONIX's list 27. The main subject comes first.
CREATE TABLE subject (
    work_id bigint NOT NULL REFERENCES work,
    position integer NOT NULL,
    scheme text,
    scheme_name text,
    code text,
    heading text,
    PRIMARY KEY (work_id, position)
);

-- What a product says it is tied to, and its book does not have: by these, a later product finds the book.
-- target is an ISBN, a DOI in lower case, or "work:" and a work's identifier.
CREATE TABLE manifestation_link (
    manifestation_id bigint NOT NULL REFERENCES manifestation,
    position integer NOT NULL,
    relation text NOT NULL CONSTRAINT link_relation CHECK (relation = ANY ('{format,work,translation,language}')),
    target text COLLATE "C" NOT NULL,
    PRIMARY KEY (manifestation_id, position)
);
CREATE INDEX ON manifestation_link (target);

CREATE OR REPLACE FUNCTION work_state(root bigint) RETURNS jsonb LANGUAGE plpgsql STABLE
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
        'subject', (SELECT jsonb_agg(r ORDER BY work_id, position) FROM accession.subject r WHERE work_id = ANY (works)),
        'expression', (SELECT jsonb_agg(r ORDER BY work_id, position)
                       FROM accession.expression r WHERE id = ANY (expressions)),
        'manifestation', (SELECT jsonb_agg(r ORDER BY expression_id, position)
                          FROM accession.manifestation r WHERE id = ANY (manifestations)),
        'manifestation_file', (SELECT jsonb_agg(r ORDER BY manifestation_id, position)
                               FROM accession.manifestation_file r WHERE manifestation_id = ANY (manifestations)),
        'manifestation_link', (SELECT jsonb_agg(r ORDER BY manifestation_id, position)
                               FROM accession.manifestation_link r WHERE manifestation_id = ANY (manifestations))));
END $$;

CREATE OR REPLACE FUNCTION fill_records(states jsonb) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO accession.work SELECT * FROM accession.state_rows(NULL::accession.work, states, 'work')
    ON CONFLICT (id) DO UPDATE SET
        (parent_id, position, type, title, subtitle, igo, created_at, updated_at, time_range, edition_statement,
         edition_year, volume, issue, number, component_content_type, object_type, periodicity, issues_per_year,
         source_key, submission_path, title_html, section, keywords, disciplines, submitted_date, peer_reviewed,
         competing_interests, how_to_cite, publisher_notes, private_notes, fields, year, date, series_title, series_issn)
        = (SELECT parent_id, position, type, title, subtitle, igo, created_at, updated_at, time_range, edition_statement,
                  edition_year, volume, issue, number, component_content_type, object_type, periodicity, issues_per_year,
                  source_key, submission_path, title_html, section, keywords, disciplines, submitted_date, peer_reviewed,
                  competing_interests, how_to_cite, publisher_notes, private_notes, fields, year, date, series_title,
                  series_issn
           FROM (SELECT excluded.*) given);
    INSERT INTO accession.work_term
    SELECT * FROM accession.state_rows(NULL::accession.work_term, states, 'work_term');
    INSERT INTO accession.contributor
    SELECT * FROM accession.state_rows(NULL::accession.contributor, states, 'contributor');
    INSERT INTO accession.subject
    SELECT * FROM accession.state_rows(NULL::accession.subject, states, 'subject');
    INSERT INTO accession.expression
    SELECT * FROM accession.state_rows(NULL::accession.expression, states, 'expression');
    INSERT INTO accession.manifestation
    SELECT * FROM accession.state_rows(NULL::accession.manifestation, states, 'manifestation');
    INSERT INTO accession.manifestation_file
    SELECT * FROM accession.state_rows(NULL::accession.manifestation_file, states, 'manifestation_file');
    INSERT INTO accession.manifestation_link
    SELECT * FROM accession.state_rows(NULL::accession.manifestation_link, states, 'manifestation_link');
END $$;

CREATE OR REPLACE FUNCTION public_state(state jsonb) RETURNS jsonb LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF NOT state @? '$.work[*].private_notes' AND strpos(state::text, '@') = 0 THEN
        RETURN state;
    END IF;
    RETURN (
        SELECT jsonb_object_agg(table_name, (
            SELECT jsonb_agg((
                SELECT jsonb_object_agg(name, CASE
                    WHEN name = ANY ('{doi,doi_suffix,submission_path,filename,bookshop_url,ilibrary_url,landing_url,term,
                                       igo,medium,publisher,availability,periodicity}')
                         OR (table_name, name) = ('manifestation_file', 'name') THEN value
                    ELSE accession.masked_throughout(value) END)
                FROM jsonb_each(one) columns (name, value)
                WHERE name <> ALL ('{email,private_notes}')
            ) ORDER BY place)
            FROM jsonb_array_elements(list) WITH ORDINALITY rows (one, place)))
        FROM jsonb_each(state) tables (table_name, list));
END $$;

CREATE OR REPLACE VIEW report.works AS
SELECT id, record_id, parent_id, position, origin, type, masked(title) AS title, masked(subtitle) AS subtitle, igo,
       volume, issue, number, year, date, edition_statement, edition_year, time_range, component_content_type,
       object_type, periodicity, issues_per_year, submission_path, section, masked(keywords) AS keywords, disciplines,
       submitted_date, peer_reviewed, masked(competing_interests) AS competing_interests,
       masked(how_to_cite) AS how_to_cite, masked(publisher_notes) AS publisher_notes, fields, created_at, updated_at,
       masked(series_title) AS series_title, series_issn
FROM work w
WHERE NOT EXISTS (SELECT FROM hidden_work h WHERE h.id = w.id);

CREATE OR REPLACE VIEW report.expressions AS
SELECT id, work_id, master, languages, masked(titles ->> languages[1]) AS title,
       masked(subtitles ->> languages[1]) AS subtitle, masked(abstracts ->> languages[1]) AS abstract,
       masked(titles) AS titles, masked(subtitles) AS subtitles, masked(abstracts) AS abstracts, doi, issn_l,
       access_type, ilibrary_url, masked(license) AS license, masked(rights) AS rights, created_at, updated_at,
       coalesce(language_tags, languages) AS language_tags, landing_url
FROM expression e
WHERE NOT EXISTS (SELECT FROM hidden_work h WHERE h.id = e.work_id);

CREATE VIEW report.contributors AS
SELECT work_id, position, masked(name) AS name, term, masked(given) AS given,
       masked(middle) AS middle, masked(family) AS family, masked(suffix) AS suffix, masked(institution) AS institution,
       corporate, corresponding, account, coalesce(role, 'author') AS role, orcid, isni, version_languages AS version
FROM contributor c
WHERE NOT EXISTS (SELECT FROM hidden_work h WHERE h.id = c.work_id)
UNION ALL
SELECT wt.work_id, wt.position, t.label, t.id, NULL, NULL, NULL, NULL, NULL, t.scheme = 'organization', false, NULL,
       'author', NULL, NULL, NULL
FROM work_term wt
JOIN term t ON t.id = wt.term
WHERE wt.role = 'author' AND NOT EXISTS (SELECT FROM contributor c WHERE c.work_id = wt.work_id AND c.term = wt.term);

CREATE OR REPLACE VIEW report.authors AS
SELECT work_id, position, name, term, given, middle, family, suffix, institution, corporate, corresponding, account,
       role, orcid, isni
FROM report.contributors
WHERE role IN ('author', 'editor') AND version IS NULL;

CREATE VIEW report.subjects AS
SELECT work_id, position, scheme, masked(scheme_name) AS scheme_name, masked(code) AS code, masked(heading) AS heading
FROM subject;
