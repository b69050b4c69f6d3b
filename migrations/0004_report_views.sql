-- The public views, described in docs/sql.md. They show no private data, and no article that is withdrawn or embargoed.

CREATE VIEW hidden_work AS
SELECT w.id
FROM manifestation m
JOIN expression e ON e.id = m.expression_id
JOIN work w ON w.id = e.work_id
WHERE w.origin = 'bepress'
  AND (m.availability = 'availability:withdrawn' OR m.embargo_until IS NOT NULL)
  AND (m.availability = 'availability:withdrawn'
       OR m.embargo_until > to_char(now() AT TIME ZONE 'UTC', 'YYYY-MM-DD') COLLATE "C");
CREATE INDEX ON manifestation (expression_id)
WHERE availability = 'availability:withdrawn' OR embargo_until IS NOT NULL;

-- People type addresses into abstracts, notes and names too.
CREATE FUNCTION masked(words text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN strpos(words, '@') = 0 THEN words
            ELSE regexp_replace(words, '[[:alnum:]._%+-]+@[[:alnum:]-]+(\.[[:alnum:]-]+)+', '[address]', 'g') END;

CREATE FUNCTION masked(words text[]) RETURNS text[] LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN ARRAY(SELECT masked(word) FROM unnest(words) word);

CREATE FUNCTION masked(words jsonb) RETURNS jsonb LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN (SELECT jsonb_object_agg(key, masked(value)) FROM jsonb_each_text(words));

CREATE VIEW report.works AS
SELECT id, record_id, parent_id, position, origin, type, masked(title) AS title, masked(subtitle) AS subtitle, igo,
       volume, issue, number, year, date, edition_statement, edition_year, time_range, component_content_type,
       object_type, periodicity, issues_per_year, submission_path, section, masked(keywords) AS keywords, disciplines,
       submitted_date, peer_reviewed, masked(competing_interests) AS competing_interests,
       masked(how_to_cite) AS how_to_cite, masked(publisher_notes) AS publisher_notes, fields, created_at, updated_at
FROM work w
WHERE NOT EXISTS (SELECT FROM hidden_work h WHERE h.id = w.id);

CREATE VIEW report.expressions AS
SELECT id, work_id, master, languages, masked(titles ->> languages[1]) AS title,
       masked(subtitles ->> languages[1]) AS subtitle, masked(abstracts ->> languages[1]) AS abstract,
       masked(titles) AS titles, masked(subtitles) AS subtitles, masked(abstracts) AS abstracts, doi, issn_l,
       access_type, ilibrary_url, masked(license) AS license, masked(rights) AS rights, created_at, updated_at
FROM expression e
WHERE NOT EXISTS (SELECT FROM hidden_work h WHERE h.id = e.work_id);

CREATE VIEW report.manifestations AS
SELECT m.id, m.expression_id, e.work_id, medium, availability, isbn13, issn, is_issn_l, publisher,
       masked(publisher_name) AS publisher_name, publication_date, start_page, end_page, number_of_pages, filename,
       bookshop_url, m.created_at, m.updated_at
FROM manifestation m
JOIN expression e ON e.id = m.expression_id
WHERE NOT EXISTS (SELECT FROM hidden_work h WHERE h.id = e.work_id);

CREATE VIEW report.files AS
SELECT f.manifestation_id, m.work_id, f.position, f.name, f.role, f.sha256, f.bytes, f.media_type,
       masked(f.description) AS description
FROM manifestation_file f
JOIN report.manifestations m ON m.id = f.manifestation_id;

CREATE VIEW report.authors AS
SELECT work_id, position, masked(name) AS name, NULL::text AS term, masked(given) AS given, masked(middle) AS middle,
       masked(family) AS family, masked(suffix) AS suffix, masked(institution) AS institution, corporate, corresponding,
       account
FROM contributor c
WHERE NOT EXISTS (SELECT FROM hidden_work h WHERE h.id = c.work_id)
UNION ALL
SELECT wt.work_id, wt.position, t.label, t.id, NULL, NULL, NULL, NULL, NULL, t.scheme = 'organization', false, NULL
FROM work_term wt
JOIN term t ON t.id = wt.term
WHERE wt.role = 'author';

CREATE VIEW report.terms AS
SELECT id, scheme, label FROM term;

CREATE VIEW report.work_terms AS
SELECT wt.work_id, wt.role, wt.position, wt.term, t.label
FROM work_term wt
JOIN term t ON t.id = wt.term;

CREATE VIEW report.slugs AS
SELECT slug, label, metadata_type, xml FROM slug;

-- An event may echo a \u0000, which PostgreSQL's JSON operators refuse.
CREATE VIEW report.tickets AS
SELECT id AS run_id, ticket_id, ticket_type, attempt, status, masked(user_name) AS user_name, finished_at, event_id,
       replace(event, '\u0000', '\u0020')::jsonb -> 'counts' AS counts, undone AS reverted
FROM ticket_run;

CREATE VIEW report.history AS
SELECT h.id, h.run_id, r.ticket_id, r.finished_at, h.kind, h.key, h.reference, masked(h.title) AS title, h.action
FROM history h
JOIN ticket_run r ON r.id = h.run_id
WHERE NOT EXISTS (SELECT FROM hidden_work w WHERE h.kind = 'work' AND w.id::text = h.key);
