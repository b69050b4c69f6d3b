-- What lets a ticket be followed and cancelled, and its changes be published.

-- codes has those of all the run's problems, in alphabetical order; also those that were cut from its event.
ALTER TABLE ticket_run
    ADD event_version smallint NOT NULL DEFAULT 1 CONSTRAINT run_event_version CHECK (event_version IN (1, 2)),
    ADD codes text[] NOT NULL DEFAULT '{}';

-- An event may echo a \u0000, which PostgreSQL's JSON operators refuse. An escaped backslash may stand before "u0000".
CREATE FUNCTION readable_json(written text) RETURNS jsonb LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN replace(replace(written, '\\', '\u005c'), '\u0000', '\u0020')::jsonb;

UPDATE ticket_run run
SET codes = ARRAY(SELECT (problem ->> 'code') COLLATE "C" FROM jsonb_array_elements(readable_json(event) -> 'problems') problem
                  UNION
                  SELECT readable_json(entry) ->> 'code' FROM ticket_detail WHERE run_id = run.id AND list = 'problems'
                  ORDER BY 1)
WHERE strpos(event, '"severity"') > 0;

-- Like `masked`, for the keys and texts of any JSON. The mark after each escape keeps it out of an address.
CREATE FUNCTION masked_json(value jsonb) RETURNS jsonb LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN replace(masked(regexp_replace(value::text, '\\(u....|.)', '\&' || chr(1), 'g')), chr(1), '')::jsonb;

CREATE OR REPLACE VIEW report.tickets AS
SELECT id AS run_id, ticket_id, ticket_type, attempt, status, masked(user_name) AS user_name, finished_at, event_id,
       readable_json(event) -> 'counts' AS counts, undone AS reverted,
       (readable_json(event) -> 'duration_ms')::bigint AS duration_ms, codes,
       masked_json(readable_json(event) -> 'context') AS context
FROM ticket_run;

-- A cancel answers its target's message in the target's place, so the key of this table decides a race between them.
-- cancellation_told: a daemon has logged and counted that.
ALTER TABLE delivery ADD cancelled_at timestamptz, ADD cancellation_told boolean NOT NULL DEFAULT false;
CREATE INDEX delivery_cancelled ON delivery (cancelled_at) WHERE cancelled_at IS NOT NULL;

-- The tickets that each daemon has read and not yet answered, but for those that pass in a moment. It is unlogged:
-- a daemon that finds its rows gone writes them again. started_at is null while a ticket waits.
CREATE UNLOGGED TABLE flight (
    owner bigint NOT NULL,
    serial bigint NOT NULL,
    fingerprint text COLLATE "C" NOT NULL,
    key_hash text NOT NULL,
    ticket_id text COLLATE "C" NOT NULL,
    ticket_type text,
    user_name text,
    context text,
    seen_at timestamptz NOT NULL,
    started_at timestamptz,
    stage text NOT NULL,
    done bigint NOT NULL,
    total bigint,
    unit text NOT NULL,
    noted_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (owner, serial)
);
CREATE INDEX ON flight (ticket_id);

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

-- The runs whose changes the broker has yet to acknowledge: their rows of history after after_id. For one record, the
-- order of id is that of its changes. With `latest`, each record's latest change is published in place of the run's.
CREATE TABLE change_outbox (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    run_id bigint NOT NULL,
    after_id bigint NOT NULL DEFAULT 0,
    latest boolean NOT NULL DEFAULT false,
    queued_at timestamptz NOT NULL DEFAULT clock_timestamp()
);

-- One daemon at a time publishes changes, so that they stay in order. Each turn has a token of its own.
CREATE TABLE change_turn (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    token bigint NOT NULL,
    ends_at timestamptz NOT NULL
);
INSERT INTO change_turn (token, ends_at) VALUES (0, '-infinity');

-- The works that were hidden when they were deleted, by the rule of hidden_work, and have not been brought back.
CREATE VIEW hidden_deleted_work AS
SELECT key
FROM history h
WHERE kind = 'work' AND action = 'deleted' AND prior #>> '{work,0,origin}' = 'bepress'
  AND jsonb_path_exists(
          prior,
          '$.manifestation[*] ? (@.availability == "availability:withdrawn" || @.availability == "availability:forthcoming"
                                 || @.embargo_until > $today)',
          jsonb_build_object('today', to_char(now() AT TIME ZONE 'UTC', 'YYYY-MM-DD')))
  AND NOT EXISTS (SELECT FROM history later
                  WHERE later.key = h.key AND later.kind = 'work' AND later.id > h.id AND later.action <> 'unchanged');

CREATE OR REPLACE VIEW report.history AS
SELECT h.id, h.run_id, r.ticket_id, r.finished_at, h.kind, h.key, h.reference, masked(h.title) AS title, h.action
FROM history h
JOIN ticket_run r ON r.id = h.run_id
WHERE NOT EXISTS (SELECT FROM hidden_work w WHERE h.kind = 'work' AND w.id::text = h.key)
  AND NOT EXISTS (SELECT FROM hidden_deleted_work w WHERE h.kind = 'work' AND w.key = h.key);
