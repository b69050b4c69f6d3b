-- What real files have that the catalogue had no place for.

-- For a row with values in a column that was not understood: the elements, or the label, that they may be meant as.
ALTER TABLE staged_record ADD unread_elements text[];

-- The BCP 47 tags of an expression whose languages have a script or a region; null where they are just `languages`.
-- language_set has the tags, and for a component in other languages than its book, "@" and version_languages.
ALTER TABLE expression ADD language_tags text[];

CREATE OR REPLACE VIEW report.expressions AS
SELECT id, work_id, master, languages, masked(titles ->> languages[1]) AS title,
       masked(subtitles ->> languages[1]) AS subtitle, masked(abstracts ->> languages[1]) AS abstract,
       masked(titles) AS titles, masked(subtitles) AS subtitles, masked(abstracts) AS abstracts, doi, issn_l,
       access_type, ilibrary_url, masked(license) AS license, masked(rights) AS rights, created_at, updated_at,
       coalesce(language_tags, languages) AS language_tags
FROM expression e
WHERE NOT EXISTS (SELECT FROM hidden_work h WHERE h.id = e.work_id);

CREATE INDEX expression_issn_l ON expression (issn_l) WHERE issn_l IS NOT NULL;

ALTER TABLE manifestation_file
    DROP CONSTRAINT file_role,
    ADD CONSTRAINT file_role CHECK (role = ANY ('{fulltext,supplement,native}'));

-- An article that its site has not published is forthcoming, and as hidden as one that is withdrawn.
CREATE OR REPLACE VIEW hidden_work AS
SELECT w.id
FROM manifestation m
JOIN expression e ON e.id = m.expression_id
JOIN work w ON w.id = e.work_id
WHERE w.origin = 'bepress'
  AND (m.availability IN ('availability:withdrawn', 'availability:forthcoming') OR m.embargo_until IS NOT NULL)
  AND (m.availability IN ('availability:withdrawn', 'availability:forthcoming')
       OR m.embargo_until > to_char(now() AT TIME ZONE 'UTC', 'YYYY-MM-DD') COLLATE "C");
DROP INDEX manifestation_expression_id_idx1;
CREATE INDEX manifestation_hidden ON manifestation (expression_id)
WHERE availability IN ('availability:withdrawn', 'availability:forthcoming') OR embargo_until IS NOT NULL;
