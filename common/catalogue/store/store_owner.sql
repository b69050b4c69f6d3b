-- This catalogue, by something that its dumps have always held; and this database among the copies of it.
SELECT left(encode(sha256(convert_to('store ' || account_salt, 'UTF8')), 'hex'), 32),
       (SELECT system_identifier FROM pg_control_system()) || '/' ||
       (SELECT oid FROM pg_database WHERE datname = current_database()),
       current_database()
FROM installation
