-- Ends the sessions $2, and those of $1 that have had nothing to do for $3 seconds although their client waits for them.
-- Gives each of these with its process, which is null if the server does not have it.
SELECT name, pid, pg_terminate_backend(pid)
FROM unnest($1::text[] || $2::text[]) name
LEFT JOIN pg_stat_activity ON pid || '/' || extract(epoch FROM backend_start) = name
WHERE pid IS NULL OR name = ANY ($2::text[])
   OR state LIKE 'idle%' AND state_change < now() - $3::integer * interval '1 second'
