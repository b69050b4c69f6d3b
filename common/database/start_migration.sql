BEGIN;
-- One migration at a time. The lock's two numbers are "Accession" and "schema"; see file_store.c for the other.
SELECT pg_advisory_xact_lock(1094927187, 1);
SET LOCAL enable_seqscan = on;
CREATE SCHEMA IF NOT EXISTS accession;
CREATE TABLE IF NOT EXISTS accession.migration (
    name text PRIMARY KEY,
    applied_at timestamptz NOT NULL DEFAULT now()
);
