-- Ends the sessions $2, and those of $1 that have had nothing to do for $3 seconds although their client waits for them.
-- Gives each of these with its process, which is null if the server does not have it.
-- One whose commit waits for a synchronous standby is only listed. Its end would show a commit that a failover loses.
SELECT name, pid, awaits_standby, CASE WHEN NOT awaits_standby THEN pg_terminate_backend(pid) END
FROM unnest($1::text[] || $2::text[]) name
LEFT JOIN pg_stat_activity ON pid || '/' || extract(epoch FROM backend_start) = name,
LATERAL (SELECT wait_event IS NOT DISTINCT FROM 'SyncRep' AS awaits_standby) commit_state
WHERE pid IS NULL OR name = ANY ($2::text[]) OR awaits_standby
   OR state LIKE 'idle%' AND state_change < now() - $3::integer * interval '1 second'
