-- The fingerprint of the message that the latest attempt of ticket $1 answered; null if it did not come by Kafka.
SELECT (SELECT fingerprint FROM delivery
        WHERE fingerprint > place || '/' AND fingerprint < place || '0' AND run_id = run.id LIMIT 1)
FROM (SELECT * FROM ticket_run WHERE ticket_id = $1 AND attempt IS NOT NULL ORDER BY attempt DESC LIMIT 1) run,
     LATERAL (SELECT readable_json(event) -> 'source' AS source) told,
     concat_ws('/', source ->> 'topic', source ->> 'partition', source ->> 'offset') place
