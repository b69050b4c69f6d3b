-- $1 seconds for which a transaction may idle.
SELECT set_config(name, value, false)
FROM (VALUES
    ('search_path', 'accession'),
    ('TimeZone', 'UTC'),
    ('DateStyle', 'ISO'),
    ('default_transaction_isolation', 'read committed'),
    ('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on')),
    ('idle_in_transaction_session_timeout', $1::text || 's'),
    ('client_connection_check_interval', '2s'),
    -- A plan made while a table was small is kept while one ticket makes it large, foreign key checks included.
    ('enable_seqscan', 'off'),
    ('jit', 'off')
) setting (name, value)
WHERE current_setting(name, true) IS NOT NULL
