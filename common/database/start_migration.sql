-- Makes the table of migrations, in a new database.
SET LOCAL enable_seqscan = on;
CREATE SCHEMA IF NOT EXISTS accession;
CREATE TABLE IF NOT EXISTS accession.migration (
    name text PRIMARY KEY,
    applied_at timestamptz NOT NULL DEFAULT now()
);
