-- Ends this program's sessions that have hung for $1 seconds in the middle of a statement, such as a COPY, waiting for
-- their client. The server's idle timeout sees only those that hang between statements.
-- A session that merely sends rows to a slow reader blocks nobody, and is left alone.
SELECT pid, pg_terminate_backend(pid)
FROM pg_stat_activity session
WHERE datname = current_database() AND usename = session_user
  AND application_name = current_setting('application_name')
  AND state = 'active' AND state_change < now() - $1::bigint * interval '1 second'
  AND (wait_event = 'ClientRead'
       OR wait_event = 'ClientWrite'
          AND (backend_xid IS NOT NULL OR EXISTS (SELECT FROM pg_locks WHERE pid = session.pid AND locktype = 'advisory')))
