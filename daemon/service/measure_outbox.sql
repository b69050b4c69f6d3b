-- How many events wait, and the age of the oldest in milliseconds; then the same for the runs whose changes wait.
SELECT *
FROM (SELECT count(*), (extract(epoch FROM clock_timestamp() - min(queued_at)) * 1000)::bigint FROM outbox) events,
     (SELECT count(*), (extract(epoch FROM clock_timestamp() - min(queued_at)) * 1000)::bigint FROM change_outbox) changes
