-- For those of the processes $1 that wait for a row, another ticket or the store: how many milliseconds each has
-- waited, how many it had worked before, and the process, the transaction and the ticket that it waits for.
-- A lock on a whole table is left out, since it would hold up the next ticket as well.
-- $2 is LOCK_SPACE of database/locks.h.
WITH held AS MATERIALIZED (
    SELECT * FROM pg_locks WHERE EXISTS (SELECT FROM unnest($1::integer[]) pid WHERE pg_blocking_pids(pid) <> '{}')
), waiter AS MATERIALIZED (
    -- Whoever waits for a `tuple` stands behind another that waits for the row's holder.
    SELECT pid, locktype, waitstart, classid = $2::oid AS is_ours,
           (pg_blocking_pids(CASE locktype WHEN 'tuple' THEN (pg_blocking_pids(pid))[1] ELSE pid END))[1] AS blocker
    FROM held
    WHERE pid = ANY ($1::integer[]) AND NOT granted
), named AS MATERIALIZED (
    SELECT *, (SELECT ticket_id FROM ticket_session session
               WHERE session.pid = blocker
                 AND hashtextextended(ticket_id, 0) IN (SELECT classid::bigint << 32 | objid::bigint FROM held
                                                        WHERE held.pid = blocker AND granted AND objsubid = 1))
    FROM waiter
)
SELECT named.pid, (extract(epoch FROM clock_timestamp() - named.waitstart) * 1000)::bigint,
       (SELECT extract(epoch FROM named.waitstart - xact_start) * 1000 FROM pg_stat_get_activity(named.pid))::bigint,
       blocker, held.virtualxid, ticket_id
FROM named
JOIN held ON held.pid = blocker AND held.locktype = 'virtualxid' AND held.mode = 'ExclusiveLock'
WHERE named.locktype IN ('transactionid', 'tuple') OR named.locktype = 'advisory' AND (is_ours OR ticket_id IS NOT NULL)
