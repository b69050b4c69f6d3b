-- Locks the runs that touched a record which run $1 erases. Gives them, and the other attempts of their tickets, each with
-- whether it touched no other record. One is marked if a revert would need an erased state, or has nothing left to do.
WITH erased AS MATERIALIZED (
    SELECT kind, key FROM history WHERE run_id = $1
), touching AS (
    SELECT run_id, bool_and(is_erased) AS alone,
           bool_or(is_erased AND has_prior)
               OR coalesce(bool_and(is_erased) FILTER (WHERE action <> 'unchanged'), false) AS is_stuck
    FROM (SELECT run_id, action, prior IS NOT NULL AS has_prior, ((kind, key) IN (TABLE erased)) IS TRUE AS is_erased
          FROM history WHERE run_id <> $1) entry
    GROUP BY run_id
    HAVING bool_or(is_erased)
), marked AS (
    UPDATE ticket_run
    SET erased_by = coalesce(erased_by, CASE WHEN id IN (SELECT run_id FROM touching WHERE is_stuck) THEN $1 END)
    WHERE id = ANY (ARRAY(SELECT run_id FROM touching))
    RETURNING ticket_id, (id IN (SELECT run_id FROM touching WHERE alone)) IS TRUE AS alone
)
SELECT attempt.id, alone FROM marked, LATERAL (SELECT id FROM ticket_run WHERE ticket_id = marked.ticket_id OFFSET 0) attempt
