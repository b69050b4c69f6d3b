-- Analyses each table that has many times the rows that the planner believes, counting this transaction's own.
-- A vacuum after a dry run can leave a table as "one row in a thousand pages". To the planner, reading all of it then
-- costs no more than a look-up by key, and no way of writing a statement keeps it from doing so for every row.
-- ANALYZE also ends the plans that were made while the table was small.
-- The lock of ANALYZE keeps autovacuum, which cannot see this transaction's rows, from undoing it before the commit.
CREATE FUNCTION refresh_statistics() RETURNS void LANGUAGE plpgsql SET default_statistics_target = 20 AS $$
DECLARE
    misjudged regclass;
BEGIN
    FOR misjudged IN
        SELECT oid
        FROM pg_class,
             LATERAL (SELECT pg_stat_get_live_tuples(oid) + pg_stat_get_xact_tuples_inserted(oid)
                             - pg_stat_get_xact_tuples_deleted(oid) AS rows) counted
        WHERE oid = ANY (ARRAY(SELECT objid FROM pg_depend
                               WHERE refclassid = 'pg_namespace'::regclass AND refobjid = 'accession'::regnamespace
                                 AND classid = 'pg_class'::regclass))
          AND relkind = 'r' AND relpersistence = 'p' AND rows > greatest(200, 8 * reltuples)
          AND pg_has_role(relowner, 'USAGE') AND NOT pg_is_in_recovery()
    LOOP
        EXECUTE format('ANALYZE (SKIP_LOCKED) %s', misjudged);
    END LOOP;
END $$;
