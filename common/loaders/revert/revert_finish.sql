-- Removes what run $1 created, and marks it undone. If it was itself a revert, what it undid stands again, and so on
-- down the chain. Gives the removals that stand again.
WITH RECURSIVE created AS (
    SELECT kind, key FROM history WHERE run_id = $1 AND action = 'created'
), added_components AS (
    SELECT added.id
    FROM history, LATERAL (SELECT unnest(parts) EXCEPT SELECT id FROM jsonb_to_recordset(prior -> 'work') AS had (id bigint)) added (id)
    WHERE run_id = $1 AND parts IS NOT NULL
), removed_works AS (
    DELETE FROM work WHERE id = ANY (ARRAY(SELECT key::bigint FROM created WHERE kind = 'work' UNION ALL TABLE added_components))
), removed_terms AS (
    DELETE FROM term WHERE id = ANY (ARRAY(SELECT key FROM created WHERE kind = 'term'))
), removed_slugs AS (
    DELETE FROM slug WHERE slug = ANY (ARRAY(SELECT key FROM created WHERE kind = 'slug'))
), chain AS (
    SELECT id, reverts FROM ticket_run WHERE id = $1
    UNION ALL
    SELECT run.id, run.reverts FROM ticket_run run JOIN chain ON run.id = chain.reverts
), forgotten_removals AS (
    DELETE FROM removal WHERE run_id = ANY (ARRAY(SELECT id FROM chain))
), turned AS (
    UPDATE ticket_run SET undone = NOT undone WHERE id = ANY (ARRAY(SELECT id FROM chain)) RETURNING id, ticket_type, undone
)
SELECT id FROM turned WHERE ticket_type = 'remove' AND NOT undone
