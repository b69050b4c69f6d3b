-- What the public may see of a record's state. Whether they see the record at all is for the view hidden_work to say.

-- Like `masked`, for every text at any depth.
CREATE FUNCTION masked_throughout(value jsonb) RETURNS jsonb LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF strpos(value::text, '@') = 0 THEN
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

-- Private columns are left out. All others are masked, later ones too, but for identifiers that the views show whole.
CREATE FUNCTION public_state(state jsonb) RETURNS jsonb LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF NOT state @? '$.work[*].private_notes' AND strpos(state::text, '@') = 0 THEN
        RETURN state;
    END IF;
    RETURN (
        SELECT jsonb_object_agg(table_name, (
            SELECT jsonb_agg((
                SELECT jsonb_object_agg(name, CASE
                    WHEN name = ANY ('{doi,doi_suffix,submission_path,filename,bookshop_url,ilibrary_url,term,igo,medium,
                                       publisher,availability,periodicity}')
                         OR (table_name, name) = ('manifestation_file', 'name') THEN value
                    ELSE accession.masked_throughout(value) END)
                FROM jsonb_each(one) columns (name, value)
                WHERE name <> ALL ('{email,private_notes}')
            ) ORDER BY place)
            FROM jsonb_array_elements(list) WITH ORDINALITY rows (one, place)))
        FROM jsonb_each(state) tables (table_name, list));
END $$;
