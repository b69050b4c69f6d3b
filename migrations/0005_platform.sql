-- What lets the guarantees outlast a move of the topic, a missing mount and a crash beside other tickets.

-- Where the store was when this database last marked one as its own.
ALTER TABLE installation ADD store_path text;

-- A fingerprint is topic/partition/offset/timestamp/hash of the value. A mirror keeps the last two, and the key.
-- key_hash is null in rows older than this column. A copy is a message that was known by its original.
ALTER TABLE delivery ADD key_hash text, ADD is_copy boolean NOT NULL DEFAULT false;
CREATE INDEX delivery_original ON delivery
    ((split_part(fingerprint, '/', 4) || '/' || split_part(fingerprint, '/', 5)), run_id) WHERE NOT is_copy;

-- alone: the process was running no other message when it died.
ALTER TABLE running ADD alone boolean NOT NULL DEFAULT false;

DROP FUNCTION begin_running;

-- Counts the processes that died while running this message, and notes that `me` runs it, unless there were any and
-- `even_suspect` is false. A restart of the server drops the locks of the living too, so older rows prove no death.
-- All notes of a dead process are judged at once, before any of their messages can be answered.
CREATE FUNCTION begin_running(message text, me bigint, even_suspect boolean, OUT deaths integer, OUT third_alone boolean)
LANGUAGE plpgsql AS $$
BEGIN
    deaths := 0;
    IF EXISTS (SELECT FROM accession.running WHERE fingerprint = message COLLATE "C") THEN
        IF EXISTS (SELECT FROM accession.delivery WHERE fingerprint = message COLLATE "C") THEN
            RETURN;
        END IF;
        PERFORM pg_advisory_xact_lock(1094927187, 3);
        WITH interrupted AS (
            SELECT fingerprint, owner, count(*) OVER (PARTITION BY owner) = 1 AS alone
            FROM accession.running r
            WHERE owner IN (SELECT owner FROM accession.running
                            WHERE fingerprint = message COLLATE "C" AND owner <> me AND NOT died
                              AND started_at > pg_postmaster_start_time() AND NOT accession.owner_is_alive(owner))
              AND started_at > pg_postmaster_start_time()
              AND (SELECT true FROM accession.delivery d WHERE d.fingerprint = r.fingerprint) IS NULL
        )
        UPDATE accession.running r SET died = true, alone = i.alone
        FROM interrupted i WHERE (r.fingerprint, r.owner) = (i.fingerprint, i.owner);
        DELETE FROM accession.running WHERE fingerprint = message COLLATE "C" AND owner = me;
        SELECT count(*), (array_agg(alone ORDER BY started_at))[3] INTO deaths, third_alone
        FROM accession.running WHERE fingerprint = message COLLATE "C" AND died;
    END IF;
    IF deaths = 0 OR even_suspect THEN
        INSERT INTO accession.running (fingerprint, owner) VALUES (message, me) ON CONFLICT DO NOTHING;
    END IF;
END $$;
