-- What daemons note for each other: which messages they are running, and which events they are publishing.

-- A relay leases an event by moving due_at ahead. If the relay dies, the event falls due again.
ALTER TABLE outbox ADD due_at timestamptz NOT NULL DEFAULT clock_timestamp();
CREATE INDEX ON outbox (due_at);

-- One row for each process that began a message. It is unlogged, so writing it waits for no disk; losing it only
-- puts a quarantine off. Rows of answered messages mean nothing, and are swept away.
CREATE UNLOGGED TABLE running (
    fingerprint text COLLATE "C" NOT NULL,
    owner bigint NOT NULL,
    started_at timestamptz NOT NULL DEFAULT now(),
    died boolean NOT NULL DEFAULT false,
    PRIMARY KEY (fingerprint, owner)
);

-- A process holds a shared advisory lock on its owner number for as long as it is connected.
CREATE FUNCTION owner_is_alive(owner bigint) RETURNS boolean LANGUAGE sql AS $$
    SELECT EXISTS (SELECT FROM pg_locks
                   WHERE locktype = 'advisory' AND objsubid = 1 AND (classid::bigint << 32 | objid::bigint) = owner)
$$;

-- Returns how many processes died while running this message, and notes that `me` runs it unless that is more than
-- `tolerated`. A restart of the server drops the locks of the living too, so older rows prove no death.
CREATE FUNCTION begin_running(message text, me bigint, tolerated integer) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    deaths integer := 0;
BEGIN
    IF EXISTS (SELECT FROM accession.running WHERE fingerprint = message COLLATE "C") THEN
        IF EXISTS (SELECT FROM accession.delivery WHERE fingerprint = message COLLATE "C") THEN
            RETURN 0;
        END IF;
        UPDATE accession.running SET died = true
        WHERE fingerprint = message COLLATE "C" AND owner <> me AND NOT died
          AND started_at > pg_postmaster_start_time() AND NOT accession.owner_is_alive(owner);
        DELETE FROM accession.running WHERE fingerprint = message COLLATE "C" AND owner = me;
        SELECT count(*) INTO deaths FROM accession.running WHERE fingerprint = message COLLATE "C" AND died;
    END IF;
    IF deaths <= tolerated THEN
        INSERT INTO accession.running (fingerprint, owner) VALUES (message, me) ON CONFLICT DO NOTHING;
    END IF;
    RETURN deaths;
END $$;
