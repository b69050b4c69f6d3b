-- A change to a few works of a large record keeps the earlier state of those works alone.

-- The ids of the works that were added, changed or removed, and of those that hold them, the root included; or null for
-- the whole record. `prior` has those of them that existed, each with all its rows, so it reads as a smaller record.
ALTER TABLE history ADD parts bigint[];

DROP FUNCTION work_state;

-- A record's state; with `parts`, that of those works. Left to itself, PostgreSQL plans each of these queries again for
-- every record.
CREATE FUNCTION work_state(root bigint, parts bigint[] DEFAULT NULL) RETURNS jsonb LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    works bigint[] := coalesce(parts, ARRAY(SELECT id FROM accession.work WHERE record_id = root));
    expressions bigint[] := ARRAY(SELECT id FROM accession.expression WHERE work_id = ANY (works));
    manifestations bigint[] := ARRAY(SELECT id FROM accession.manifestation WHERE expression_id = ANY (expressions));
BEGIN
    RETURN nullif(jsonb_strip_nulls(jsonb_build_object(
        'work', (SELECT jsonb_agg(r ORDER BY id <> root, position) FROM accession.work r WHERE id = ANY (works)),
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
                               FROM accession.manifestation_link r WHERE manifestation_id = ANY (manifestations)))), '{}');
END $$;

-- The rows that a state has for the works `wanted`, or for all if that is null, but not for those that are `settled`.
-- IS TRUE makes each IN a hash table, whatever the planner guesses of the sizes.
CREATE FUNCTION rows_of_works(state jsonb, wanted bigint[], settled bigint[])
RETURNS TABLE (table_name text, one jsonb) LANGUAGE sql IMMUTABLE AS $$
    WITH works AS (
        SELECT id FROM jsonb_to_recordset(state -> 'work') AS work (id bigint)
        WHERE (wanted IS NULL OR id IN (SELECT unnest(wanted))) AND id NOT IN (SELECT unnest(settled))
    ), expressions AS (
        SELECT id FROM jsonb_to_recordset(state -> 'expression') AS expression (id bigint, work_id bigint)
        WHERE (work_id IN (TABLE works)) IS TRUE
    ), manifestations AS (
        SELECT id FROM jsonb_to_recordset(state -> 'manifestation') AS manifestation (id bigint, expression_id bigint)
        WHERE (expression_id IN (TABLE expressions)) IS TRUE
    )
    SELECT table_name, one
    FROM jsonb_each(state) tables (table_name, list), jsonb_array_elements(list) one
    WHERE (coalesce(one -> 'id', one -> 'work_id', one -> 'manifestation_id')::bigint
           IN (TABLE works UNION ALL TABLE expressions UNION ALL TABLE manifestations)) IS TRUE
$$;

-- The state in which a history row left its parts. Each work is as the next change to it found it, or else as it is.
CREATE OR REPLACE FUNCTION state_after(entry history) RETURNS jsonb LANGUAGE plpgsql STABLE AS $$
DECLARE
    wanted bigint[] := entry.parts;
    settled bigint[] := '{}';
    earlier jsonb[] := '{}';
    later record;
    rest jsonb;
    is_today boolean := true;
BEGIN
    FOR later IN SELECT parts, prior FROM accession.history
                 WHERE key = entry.key AND kind = entry.kind AND id > entry.id AND action <> 'unchanged' ORDER BY id
    LOOP
        IF later.parts IS NULL THEN
            rest := later.prior;
            is_today := false;
            EXIT;
        END IF;
        CONTINUE WHEN NOT later.parts && wanted;
        earlier := earlier || ARRAY(SELECT to_jsonb(r) FROM accession.rows_of_works(later.prior, wanted, settled) r);
        settled := settled || later.parts;
        IF wanted IS NOT NULL THEN
            wanted := ARRAY(SELECT unnest(wanted) EXCEPT SELECT unnest(later.parts));
        END IF;
        EXIT WHEN wanted = '{}';
    END LOOP;
    IF is_today AND entry.kind = 'work' THEN
        rest := accession.work_state(entry.key::bigint, wanted);
    ELSIF is_today THEN
        rest := accession.record_state(entry.kind, entry.key);
    END IF;
    IF settled = '{}' AND (is_today OR wanted IS NULL) THEN
        RETURN rest;
    END IF;
    RETURN (SELECT jsonb_object_agg(table_name, list)
            FROM (SELECT table_name, jsonb_agg(one ORDER BY (one -> 'position')::bigint) AS list
                  FROM (SELECT r ->> 'table_name' AS table_name, r -> 'one' AS one FROM unnest(earlier) r
                        UNION ALL
                        SELECT * FROM accession.rows_of_works(rest, wanted, settled)) every
                  GROUP BY table_name) tables);
END $$;

-- Removes all that hangs from these works, but for their components.
CREATE FUNCTION empty_works(works bigint[]) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    expressions bigint[] := ARRAY(SELECT id FROM accession.expression WHERE work_id = ANY (works));
    manifestations bigint[] := ARRAY(SELECT id FROM accession.manifestation WHERE expression_id = ANY (expressions));
BEGIN
    DELETE FROM accession.manifestation_link WHERE manifestation_id = ANY (manifestations);
    DELETE FROM accession.manifestation_file WHERE manifestation_id = ANY (manifestations);
    DELETE FROM accession.manifestation WHERE id = ANY (manifestations);
    DELETE FROM accession.expression WHERE id = ANY (expressions);
    DELETE FROM accession.subject WHERE work_id = ANY (works);
    DELETE FROM accession.contributor WHERE work_id = ANY (works);
    DELETE FROM accession.work_term WHERE work_id = ANY (works);
END $$;

CREATE OR REPLACE FUNCTION empty_records(roots bigint[]) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM accession.work_words WHERE record_id = ANY (roots);
    PERFORM accession.empty_works(ARRAY(SELECT id FROM accession.work WHERE record_id = ANY (roots)));
    DELETE FROM accession.work WHERE record_id = ANY (roots) AND id <> record_id;
END $$;
