-- Blanks the staged records of the slugs that run $1 erases, under their split's prefix or that of a ticket that stored
-- them. Each keeps its place, so that the indexes of the others hold.
WITH erased AS MATERIALIZED (
    SELECT key FROM history WHERE run_id = $1 AND kind = 'slug'
), stored AS MATERIALIZED (
    SELECT DISTINCT md5(prior ->> 'xml') AS digest
    FROM erased, LATERAL (SELECT prior FROM history WHERE key = erased.key AND kind = 'slug' AND action <> 'unchanged' OFFSET 0) h
), duplicates AS (
    DELETE FROM staged_duplicate WHERE slug = ANY (ARRAY(TABLE erased))
)
UPDATE staged_record
SET valid = false, identifier = NULL, slug = NULL, label = '[erased]', xml = NULL, cmr = '{}', unread_elements = NULL,
    problems = json_build_array(json_build_object('severity', 'error', 'code', 'invalid_record', 'record', index,
                                                  'message', 'The record has been erased.',
                                                  'hint', 'Nothing need be done.'))::text
WHERE EXISTS (TABLE erased) AND ((slug IN (TABLE erased)) IS TRUE OR (md5(xml) IN (TABLE stored)) IS TRUE)
