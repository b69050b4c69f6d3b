-- Deletes the notes of answered messages, and of those that Kafka must have dropped long ago; and those of
-- sessions that have ended.
-- The scalar subquery keeps the planner from ever reading the whole of delivery.
-- A dead daemon's flights are kept for an hour, as queued, in case no daemon reads their messages soon.
WITH dead AS (
    SELECT owner FROM (SELECT DISTINCT owner FROM flight OFFSET 0) owners WHERE NOT owner_is_alive(owner)
), landed AS (
    DELETE FROM flight
    WHERE (owner, serial) IN (
        SELECT owner, serial
        FROM flight f
        WHERE owner = ANY (ARRAY(SELECT owner FROM dead))
          AND ((SELECT true FROM delivery d WHERE d.fingerprint = f.fingerprint)
               OR noted_at < now() - interval '1 hour')
        FOR UPDATE SKIP LOCKED)
), disconnected AS (
    DELETE FROM ticket_session
    WHERE pid = ANY (ARRAY(SELECT pid FROM ticket_session WHERE pid NOT IN (SELECT pid FROM pg_stat_get_activity(NULL))
                           FOR UPDATE SKIP LOCKED))
)
DELETE FROM running
WHERE (fingerprint, owner) IN (
    SELECT fingerprint, owner
    FROM running r
    WHERE (SELECT true FROM delivery d WHERE d.fingerprint = r.fingerprint) OR started_at < now() - interval '90 days'
    FOR UPDATE SKIP LOCKED)
