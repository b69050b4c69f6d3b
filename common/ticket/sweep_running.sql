-- Deletes the notes of answered messages, and of those that Kafka must have dropped long ago.
-- The scalar subquery keeps the planner from ever reading the whole of delivery.
DELETE FROM running
WHERE (fingerprint, owner) IN (
    SELECT fingerprint, owner
    FROM running r
    WHERE (SELECT true FROM delivery d WHERE d.fingerprint = r.fingerprint) OR started_at < now() - interval '90 days'
    FOR UPDATE SKIP LOCKED)
