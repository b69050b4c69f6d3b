-- What feeds say of a book more exactly than the catalogue could hold it; and which texts are masked.

ALTER TABLE work ADD edition_number bigint, ADD part_number text, ADD year_of_annual text, ADD series_issns jsonb;

-- Both are null where they would only repeat `role`.
ALTER TABLE contributor ADD roles text[], ADD role_codes text[];

-- A code of ONIX's list 64, where that says more than the availability.
ALTER TABLE manifestation ADD publishing_status text;

ALTER TABLE manifestation_link DROP CONSTRAINT link_relation,
    ADD CONSTRAINT link_relation CHECK (relation = ANY ('{format,work,translation,language,original}'));

CREATE OR REPLACE FUNCTION shows_files(availability text, embargo_until text) RETURNS boolean LANGUAGE sql STABLE PARALLEL SAFE
RETURN (availability IN ('availability:withdrawn', 'availability:forthcoming', 'availability:cancelled', 'availability:suspended')
        OR embargo_until > to_char(now() AT TIME ZONE 'UTC', 'YYYY-MM-DD') COLLATE "C") IS NOT TRUE;

-- A domain ends in letters of one case, as LiCoO2@Li0.5La0.5TiO3 and Pt@TiO2.The do not.
CREATE OR REPLACE FUNCTION masked(words text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN NOT may_need_mask(words) THEN words
            ELSE regexp_replace(without_secrets(words),
                                '[[:alnum:]._%+-]+@([[:alnum:]-]+\.)+'
                                '(xn--[a-z0-9-]+|[a-z]{2,}|([A-Z]{2,}|[A-Z][a-z]|Com|Org|Net|Edu|Gov|Int|Info|'
                                '[^[:ascii:][:punct:][:space:]]{2,})(?![A-Za-z0-9]))', '[address]', 'g') END;

-- The titles of books and serials are their publishers' own words, and are not masked. History has no origin, but only
-- those records go by an ISBN, an ISSN or a DOI.
CREATE FUNCTION history_title(kind text, reference text, title text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN NOT may_need_mask(title) OR (kind = 'work' AND reference ~ '^(97[0-9]{11}$|[0-9]{4}-[0-9]{3}[0-9X]$|10\.[0-9.]+/)')
            THEN title ELSE masked(title) END;

CREATE OR REPLACE VIEW report.history AS
SELECT h.id, h.run_id, r.ticket_id, r.finished_at, h.kind, h.key, h.reference,
       history_title(h.kind, h.reference, h.title) COLLATE "default" AS title, h.action
FROM history h
JOIN ticket_run r ON r.id = h.run_id
WHERE NOT EXISTS (SELECT FROM hidden_work w WHERE h.kind = 'work' AND w.id::text = h.key)
  AND NOT EXISTS (SELECT FROM hidden_deleted_work w WHERE h.kind = 'work' AND w.key = h.key);

CREATE OR REPLACE VIEW report.works AS
SELECT id, record_id, parent_id, position, origin, type,
       CASE origin WHEN 'bepress' THEN masked(title) ELSE title END AS title,
       CASE origin WHEN 'bepress' THEN masked(subtitle) ELSE subtitle END AS subtitle, igo,
       volume, issue, number, year, date, edition_statement, edition_year, time_range, component_content_type,
       object_type, periodicity, issues_per_year, submission_path, section, masked(keywords) AS keywords, disciplines,
       submitted_date, peer_reviewed, masked(competing_interests) AS competing_interests,
       masked(how_to_cite) AS how_to_cite, masked(publisher_notes) AS publisher_notes,
       public_fields(fields, (SELECT public_fields FROM installation)) AS fields, created_at, updated_at,
       series_title, series_issn, edition_number, part_number, year_of_annual
FROM work w
WHERE NOT EXISTS (SELECT FROM hidden_work h WHERE h.id = w.id);

CREATE OR REPLACE VIEW report.expressions AS
SELECT e.id, work_id, master, languages,
       CASE w.origin WHEN 'bepress' THEN masked(titles ->> languages[1]) ELSE titles ->> languages[1] END AS title,
       CASE w.origin WHEN 'bepress' THEN masked(subtitles ->> languages[1]) ELSE subtitles ->> languages[1] END AS subtitle,
       masked(abstracts ->> languages[1]) AS abstract,
       CASE w.origin WHEN 'bepress' THEN masked(titles) ELSE titles END AS titles,
       CASE w.origin WHEN 'bepress' THEN masked(subtitles) ELSE subtitles END AS subtitles,
       masked(abstracts) AS abstracts, doi, issn_l,
       access_type, ilibrary_url, masked(license) AS license, masked(rights) AS rights, e.created_at, e.updated_at,
       coalesce(language_tags, languages) AS language_tags, landing_url
FROM expression e
LEFT JOIN work w ON w.id = e.work_id
WHERE NOT EXISTS (SELECT FROM hidden_work h WHERE h.id = e.work_id);

CREATE OR REPLACE VIEW report.contributors AS
SELECT work_id, position, masked(name) AS name, term, masked(given) AS given,
       masked(middle) AS middle, masked(family) AS family, masked(suffix) AS suffix, masked(institution) AS institution,
       corporate, corresponding, account, coalesce(role, 'author') AS role, orcid, isni, version_languages AS version,
       coalesce(roles, ARRAY[coalesce(role, 'author')]) AS roles
FROM contributor c
WHERE NOT EXISTS (SELECT FROM hidden_work h WHERE h.id = c.work_id)
UNION ALL
SELECT wt.work_id, wt.position, t.label, t.id, NULL, NULL, NULL, NULL, NULL, t.scheme = 'organization', false, NULL,
       'author', NULL, NULL, NULL, '{author}'
FROM work_term wt
JOIN term t ON t.id = wt.term
WHERE wt.role = 'author' AND NOT EXISTS (SELECT FROM contributor c WHERE c.work_id = wt.work_id AND c.term = wt.term);

-- The OECD's library has only the OECD's serials. History loses those addresses too, so that no revert brings one back.
UPDATE expression e SET ilibrary_url = NULL
WHERE strpos(ilibrary_url, '://www.oecd-ilibrary.org/') > 0
  AND (SELECT igo FROM work WHERE id = e.work_id) IS DISTINCT FROM 'igo:oecd';

UPDATE history SET prior = jsonb_set(prior, '{expression}', (
    SELECT jsonb_agg(CASE WHEN strpos(version ->> 'ilibrary_url', '://www.oecd-ilibrary.org/') > 0
                          THEN version - 'ilibrary_url' ELSE version END ORDER BY place)
    FROM jsonb_array_elements(prior -> 'expression') WITH ORDINALITY versions (version, place)))
WHERE kind = 'work' AND prior #>> '{work,0,origin}' = 'serials' AND prior ? 'expression'
  AND prior #>> '{work,0,igo}' IS DISTINCT FROM 'igo:oecd';
