-- The postings of the ticket $1 that daemons have noted.
SELECT fingerprint, key_hash, ticket_type, user_name, context, (extract(epoch FROM seen_at) * 1000)::bigint,
       CASE WHEN running THEN (extract(epoch FROM started_at) * 1000)::bigint END
FROM in_flight
WHERE fingerprint = ANY (ARRAY(SELECT fingerprint FROM flight WHERE ticket_id = $1))
ORDER BY seen_at
