-- From here on, the functions that name every table of a record are made from the program's description of it, after the
-- migrations. A revert writes its rows as a load does.
DROP FUNCTION fill_records, state_rows;

-- The rows of a state that belong to the `wanted` works, or to all, and not to the `settled` ones. Any table's row has an
-- id of its own, or that of the work, expression or manifestation from which it hangs.
CREATE OR REPLACE FUNCTION rows_of_works(state jsonb, wanted bigint[], settled bigint[])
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
    WHERE (coalesce(one -> 'id', one -> 'work_id', one -> 'expression_id', one -> 'manifestation_id')::bigint
           IN (TABLE works UNION ALL TABLE expressions UNION ALL TABLE manifestations)) IS TRUE
$$;

-- An event tells its own version.
ALTER TABLE ticket_run DROP event_version;
