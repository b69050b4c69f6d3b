-- $1 seconds for which a transaction may idle.
-- Returns the session's name, which no later one will have, and its process.
SELECT (SELECT pid || '/' || extract(epoch FROM backend_start) FROM pg_stat_get_activity(pg_backend_pid())),
       pg_backend_pid(), count(set_config(name, value, false))
FROM (VALUES
    ('search_path', 'accession'),
    ('TimeZone', 'UTC'),
    ('DateStyle', 'ISO'),
    ('default_transaction_isolation', 'read committed'),
    ('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on')),
    ('idle_in_transaction_session_timeout', $1::text || 's'),
    -- A role or a database may have these. Tickets wait for each other, and have a time limit of their own.
    ('statement_timeout', '0'),
    ('lock_timeout', '0'),
    ('transaction_timeout', '0'),
    ('idle_session_timeout', '0'),
    ('client_connection_check_interval', '2s'),
    -- A plan made while a table was small is kept while one ticket makes it large, foreign key checks included.
    ('enable_seqscan', 'off'),
    ('jit', 'off')
) setting (name, value)
WHERE current_setting(name, true) IS NOT NULL
