-- Events, and runs with changes, that a running daemon would long have published.
SELECT (SELECT count(*) FROM outbox WHERE queued_at < now() - interval '5 minutes'),
       (SELECT count(*) FROM change_outbox WHERE queued_at < now() - interval '5 minutes')
