-- What `doctor` wants to know of the server.
SELECT current_database(),
       current_user,
       split_part(current_setting('server_version'), ' ', 1),
       current_setting('fsync') = 'on' AND current_setting('synchronous_commit') <> 'off' AS durable
