-- The functions that name every table or column of a record. `accession migrate` makes them anew, and fills in what
-- stands in double braces from record.def. So no migration defines them.

-- A record's rows by table; with `parts`, only those of these works.
CREATE OR REPLACE FUNCTION accession.work_state(root bigint, parts bigint[] DEFAULT NULL) RETURNS jsonb
LANGUAGE plpgsql STABLE SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    works bigint[] := coalesce(parts, ARRAY(SELECT id FROM accession.work WHERE record_id = root));
    expressions bigint[] := ARRAY(SELECT id FROM accession.expression WHERE work_id = ANY (works));
    manifestations bigint[] := ARRAY(SELECT id FROM accession.manifestation WHERE expression_id = ANY (expressions));
BEGIN
    RETURN nullif(jsonb_strip_nulls(jsonb_build_object(
        'work', (SELECT jsonb_agg(r ORDER BY id <> root, position) FROM accession.work r WHERE id = ANY (works))
        {{rows by table}})), '{}');
END $$;

-- Deletes all that hangs from these works, but for their components.
CREATE OR REPLACE FUNCTION accession.empty_works(works bigint[]) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    expressions bigint[] := ARRAY(SELECT id FROM accession.expression WHERE work_id = ANY (works));
    manifestations bigint[] := ARRAY(SELECT id FROM accession.manifestation WHERE expression_id = ANY (expressions));
BEGIN
    {{deletions}}
END $$;

-- The works in whose rows the pattern occurs. Each match holds the text `sign`.
CREATE OR REPLACE FUNCTION accession.works_matching(sign text, pattern text) RETURNS SETOF bigint
LANGUAGE sql STABLE AS $$
    SELECT id FROM accession.work r WHERE accession.has_sign(r::text, $1) AND accession.matches(to_jsonb(r)::text, $2)
    {{other matches}}
$$;

-- A state as the public may see it.
CREATE OR REPLACE FUNCTION accession.public_state(state jsonb) RETURNS jsonb LANGUAGE plpgsql STABLE STRICT AS $$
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
    IF NOT (accession.may_need_mask(state::text) {{or has a private column}}) THEN
        RETURN state;
    END IF;
    RETURN (
        SELECT jsonb_object_agg(table_name, (
            SELECT jsonb_agg((
                SELECT jsonb_object_agg(name, CASE WHEN table_name || '.' || name = ANY ('{{{unmasked columns}}}')
                                                     OR (table_name || '.' || name = ANY ('{{{titles}}}')
                                                         AND state #>> '{work,0,origin}' <> 'bepress')
                                                   THEN value ELSE accession.masked_throughout(value) END)
                FROM jsonb_each(one) columns (name, value)
                WHERE table_name || '.' || name <> ALL ('{{{private columns}}}')
            ) ORDER BY place)
            FROM jsonb_array_elements(list) WITH ORDINALITY rows (one, place)))
        FROM jsonb_each(state) tables (table_name, list));
END $$;
