-- How many events wait, and the age of the oldest in milliseconds.
SELECT count(*), (extract(epoch FROM clock_timestamp() - min(queued_at)) * 1000)::bigint FROM outbox
