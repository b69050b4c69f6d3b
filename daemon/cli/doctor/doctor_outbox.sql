-- Events that a running daemon would long have published.
SELECT count(*) FROM outbox WHERE queued_at < now() - interval '5 minutes'
