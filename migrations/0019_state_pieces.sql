-- The two states of a change, as rows that end with is_last. Those of a large record come a row of a table at a time,
-- each as a state of its own, so that the program need never hold their whole text.
CREATE FUNCTION state_pieces(old_state jsonb, new_state jsonb)
RETURNS TABLE (before jsonb, after jsonb, is_last boolean)
LANGUAGE plpgsql IMMUTABLE ROWS 1 AS $$
BEGIN
    IF old_state ? 'work' AND pg_column_size(old_state) + pg_column_size(new_state) > 200000 THEN
        RETURN QUERY SELECT jsonb_build_object(name, jsonb_build_array(one)), NULL::jsonb, false
                     FROM jsonb_each(old_state) tables (name, list), jsonb_array_elements(list) one;
        RETURN QUERY SELECT NULL::jsonb, jsonb_build_object(name, jsonb_build_array(one)), false
                     FROM jsonb_each(new_state) tables (name, list), jsonb_array_elements(list) one;
    ELSIF old_state IS NOT NULL AND new_state IS NOT NULL THEN
        before := old_state;
        after := new_state;
    END IF;
    is_last := true;
    RETURN NEXT;
END $$;

-- New states are compressed several times as fast, where the server has lz4.
DO $$
BEGIN
    ALTER TABLE history ALTER prior SET COMPRESSION lz4;
EXCEPTION WHEN feature_not_supported THEN
    NULL;
END $$;
