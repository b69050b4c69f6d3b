-- What lets a ticket wait for exactly those that share a record with it, and say which.

-- A lock on an identifier that no row may have yet. Another transaction cannot insert a key while this one has, so
-- there is no limit to their number, as there is for advisory locks. No row is ever committed.
CREATE UNLOGGED TABLE claim (key bigint PRIMARY KEY) WITH (vacuum_truncate = false);

-- Waits for all other transactions that have claimed any of these. They are taken in one order, so nobody deadlocks.
CREATE FUNCTION claim_identifiers(identifiers text[]) RETURNS void LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    places tid[];
BEGIN
    WITH claimed AS (
        INSERT INTO accession.claim
        SELECT DISTINCT hashtextextended(identifier, 0) FROM unnest(identifiers) identifier ORDER BY 1
        RETURNING ctid
    )
    SELECT array_agg(ctid) INTO places FROM claimed;
    DELETE FROM accession.claim WHERE ctid = ANY (places);
END $$;

-- The ticket that each of the server's processes has begun last. It still runs it if it holds the lock on its id.
CREATE UNLOGGED TABLE ticket_session (
    pid integer PRIMARY KEY,
    ticket_id text COLLATE "C"
);

ALTER TABLE flight ADD waits_for text;

DROP VIEW in_flight;

-- One row for each unanswered message. A ticket whose daemon is dead or silent waits for the next daemon.
CREATE VIEW in_flight AS
SELECT DISTINCT ON (fingerprint) *
FROM (
    SELECT *, CASE WHEN started_at IS NOT NULL AND noted_at > now() - interval '10 seconds' THEN owner_is_alive(owner)
                   ELSE false END AS running
    FROM flight f
    WHERE (SELECT true FROM delivery d WHERE d.fingerprint = f.fingerprint) IS NULL
) unanswered
ORDER BY fingerprint, running DESC, seen_at;
