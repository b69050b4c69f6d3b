-- For the owner $1: writes the rows $2 and deletes those with the serials $3; if $5, all of its others too.
-- Gives how many rows it had, and the answered messages among $4 and those cancelled lately, with which were cancelled.
WITH given AS (
    SELECT * FROM json_to_recordset($2) AS (serial bigint, fingerprint text, key_hash text, ticket_id text,
        ticket_type text, "user" text, context text, seen_at timestamptz, started_at timestamptz, stage text,
        done bigint, total bigint, unit text, waits_for text)
), ended AS (
    DELETE FROM flight
    WHERE owner = $1
      AND serial = ANY (ARRAY(SELECT json_array_elements_text($3)::bigint
                              UNION ALL
                              (SELECT serial FROM flight WHERE $5 AND owner = $1 EXCEPT SELECT serial FROM given)))
), written AS (
    INSERT INTO flight (owner, serial, fingerprint, key_hash, ticket_id, ticket_type, user_name, context, seen_at,
                        started_at, stage, done, total, unit, waits_for)
    SELECT $1, * FROM given
    ON CONFLICT (owner, serial) DO UPDATE
    SET (started_at, stage, done, total, unit, waits_for, noted_at)
        = (excluded.started_at, excluded.stage, excluded.done, excluded.total, excluded.unit, excluded.waits_for,
           excluded.noted_at)
)
SELECT (SELECT count(*) FROM flight WHERE owner = $1),
       coalesce(json_object_agg(fingerprint, cancelled_at IS NOT NULL), '{}')
FROM (SELECT fingerprint, cancelled_at FROM delivery
      WHERE fingerprint = ANY (ARRAY(SELECT json_array_elements_text($4)))
      UNION
      SELECT fingerprint, cancelled_at FROM delivery WHERE cancelled_at > now() - interval '1 minute') answered
