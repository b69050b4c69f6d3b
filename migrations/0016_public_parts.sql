-- Which files, bepress fields and parts of a web address the public may see.
-- The functions that views call have SQL bodies and read no table, so that a role needs no right beyond the views.

-- Its site would not give it to a stranger.
ALTER TABLE manifestation_file ADD restricted boolean;

-- An object whose keys are the names of the public fields, as field_key gives them. The program writes it.
ALTER TABLE installation ADD public_fields jsonb NOT NULL DEFAULT '{}';

CREATE FUNCTION shows_files(availability text, embargo_until text) RETURNS boolean LANGUAGE sql STABLE PARALLEL SAFE
RETURN (availability IN ('availability:withdrawn', 'availability:forthcoming')
        OR embargo_until > to_char(now() AT TIME ZONE 'UTC', 'YYYY-MM-DD') COLLATE "C") IS NOT TRUE;

CREATE VIEW public_file AS
SELECT * FROM manifestation_file
WHERE restricted IS NOT TRUE
  AND (SELECT shows_files(availability, embargo_until) FROM manifestation WHERE id = manifestation_id);

CREATE OR REPLACE VIEW report.files AS
SELECT f.manifestation_id, m.work_id, f.position, f.name, f.role, f.sha256, f.bytes, f.media_type,
       masked(f.description) AS description
FROM public_file f
JOIN report.manifestations m ON m.id = f.manifestation_id;

-- Takes the user, the password and the parameters that sign or unlock from each web address in a text.
CREATE FUNCTION without_secrets(words text) RETURNS text LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN (
    SELECT regexp_replace(regexp_replace(regexp_replace(regexp_replace(words,
               '://[^][[:space:]/?#"<>\\]*@', '://', 'g'),
               '&(amp;)?' || secret, '', 'gi'),
               '\?' || secret || '&(amp;)?', '?', 'gi'),
               '\?' || secret, '', 'gi')
    FROM (SELECT '([a-z_-]*(signature|token|password|secret|credential|accesskeyid|api[_-]?key)|sig|hmac|pwd|auth)'
                 '=[^][[:space:]&#"''<>()\\]*' AS secret) known);

CREATE FUNCTION may_need_mask(words text) RETURNS boolean LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN strpos(words, '@') > 0 OR (strpos(words, '?') > 0 AND strpos(words, '://') > 0);

CREATE OR REPLACE FUNCTION masked(words text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN NOT may_need_mask(words) THEN words
            ELSE regexp_replace(without_secrets(words), '[[:alnum:]._%+-]+@[[:alnum:]-]+(\.[[:alnum:]-]+)+', '[address]', 'g') END;

CREATE OR REPLACE FUNCTION masked_throughout(value jsonb) RETURNS jsonb LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF NOT accession.may_need_mask(value::text) THEN
        RETURN value;
    END IF;
    CASE jsonb_typeof(value)
    WHEN 'object' THEN RETURN (SELECT jsonb_object_agg(name, accession.masked_throughout(member))
                               FROM jsonb_each(value) members (name, member));
    WHEN 'array' THEN RETURN (SELECT jsonb_agg(accession.masked_throughout(item) ORDER BY place)
                              FROM jsonb_array_elements(value) WITH ORDINALITY items (item, place));
    ELSE RETURN to_jsonb(accession.masked(value #>> '{}'));
    END CASE;
END $$;

CREATE FUNCTION field_key(name text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN replace(lower(name COLLATE "C"), '-', '_');

-- A signature may have any name, so a file's address keeps only the parameters that Digital Commons itself writes.
CREATE FUNCTION public_value(name text, value text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN field_key(name) NOT IN ('fulltext_url', 'native_url', 'supplement_url') THEN masked(value)
    WHEN value ~ '^[^?@]*(\?((article|context|unstamped|filename|type)=[^&@]*&?)*)?$' THEN value
    ELSE masked(regexp_replace(regexp_replace(
        split_part(value, '?', 1) || '?' || regexp_replace(
            '&' || split_part(value, '?', 2), '&(?!(article|context|unstamped|filename|type)=)[^&]*', '', 'g'),
        '\?&', '?'), '\?$', '')) END;

-- `names` is installation.public_fields.
CREATE FUNCTION public_fields(fields jsonb, names jsonb) RETURNS jsonb LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN (
    SELECT jsonb_object_agg(name, CASE
        WHEN jsonb_typeof(value) = 'string' THEN to_jsonb(public_value(name, value #>> '{}'))
        ELSE (SELECT jsonb_agg(public_value(name, one)) FROM jsonb_array_elements_text(value) one) END)
    FROM jsonb_each(fields) every (name, value)
    WHERE names ? field_key(name));

CREATE OR REPLACE VIEW report.works AS
SELECT id, record_id, parent_id, position, origin, type, masked(title) AS title, masked(subtitle) AS subtitle, igo,
       volume, issue, number, year, date, edition_statement, edition_year, time_range, component_content_type,
       object_type, periodicity, issues_per_year, submission_path, section, masked(keywords) AS keywords, disciplines,
       submitted_date, peer_reviewed, masked(competing_interests) AS competing_interests,
       masked(how_to_cite) AS how_to_cite, masked(publisher_notes) AS publisher_notes,
       public_fields(fields, (SELECT public_fields FROM installation)) AS fields, created_at, updated_at,
       masked(series_title) AS series_title, series_issn
FROM work w
WHERE NOT EXISTS (SELECT FROM hidden_work h WHERE h.id = w.id);

-- A state for a list of changes: its private fields become a private note, of which a list only says that it changed.
CREATE FUNCTION discreet_state(state jsonb) RETURNS jsonb LANGUAGE plpgsql STABLE STRICT AS $$
DECLARE
    root jsonb := state #> '{work,0}';
    names jsonb;
    shown jsonb;
BEGIN
    IF root -> 'fields' IS NULL THEN
        RETURN state;
    END IF;
    -- Read apart: as a subquery it would have the function below planned again at each call.
    SELECT public_fields INTO names FROM accession.installation;
    shown := accession.public_fields(root -> 'fields', names);
    RETURN jsonb_set(state, '{work,0}', root || jsonb_build_object(
        'fields', shown,
        'private_notes', coalesce(root -> 'private_notes', '[]') || to_jsonb(ARRAY(
            SELECT key || value::text FROM jsonb_each(root -> 'fields') WHERE value IS DISTINCT FROM shown -> key))));
END $$;

-- Private columns are left out, and the others masked. A file is left out of every state while its format hides its files
-- or is gone, and while it is restricted.
CREATE OR REPLACE FUNCTION public_state(state jsonb) RETURNS jsonb LANGUAGE plpgsql STABLE STRICT AS $$
BEGIN
    state := accession.discreet_state(state);
    IF state ? 'manifestation_file' THEN
        state := jsonb_strip_nulls(state || jsonb_build_object('manifestation_file', (
            SELECT jsonb_agg(file ORDER BY place)
            FROM jsonb_array_elements(state -> 'manifestation_file') WITH ORDINALITY files (file, place)
            WHERE file -> 'restricted' IS DISTINCT FROM 'true'
              AND (SELECT accession.shows_files(availability, embargo_until)
                          AND NOT EXISTS (SELECT FROM accession.manifestation_file
                                          WHERE manifestation_id = m.id AND restricted AND sha256 = file ->> 'sha256')
                   FROM accession.manifestation m WHERE id = (file -> 'manifestation_id')::bigint))));
    END IF;
    IF NOT state @? '$.work[*].private_notes' AND NOT accession.may_need_mask(state::text) THEN
        RETURN state;
    END IF;
    RETURN (
        SELECT jsonb_object_agg(table_name, (
            SELECT jsonb_agg((
                SELECT jsonb_object_agg(name, CASE
                    WHEN name = ANY ('{doi,doi_suffix,submission_path,filename,bookshop_url,ilibrary_url,landing_url,term,
                                       igo,medium,publisher,availability,own_availability,periodicity}')
                         OR (table_name, name) = ('manifestation_file', 'name') THEN value
                    ELSE accession.masked_throughout(value) END)
                FROM jsonb_each(one) columns (name, value)
                WHERE name <> ALL ('{email,private_notes}')
            ) ORDER BY place)
            FROM jsonb_array_elements(list) WITH ORDINALITY rows (one, place)))
        FROM jsonb_each(state) tables (table_name, list));
END $$;
