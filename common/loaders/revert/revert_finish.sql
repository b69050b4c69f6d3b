-- Removes what run $1 created, and marks it undone. If it was itself a revert, what it undid stands again, and so on
-- down the chain.
WITH RECURSIVE created AS (
    SELECT kind, key FROM history WHERE run_id = $1 AND action = 'created'
), removed_works AS (
    DELETE FROM work WHERE id = ANY (ARRAY(SELECT key::bigint FROM created WHERE kind = 'work'))
), removed_terms AS (
    DELETE FROM term WHERE id = ANY (ARRAY(SELECT key FROM created WHERE kind = 'term'))
), removed_slugs AS (
    DELETE FROM slug WHERE slug = ANY (ARRAY(SELECT key FROM created WHERE kind = 'slug'))
), chain AS (
    SELECT id, reverts FROM ticket_run WHERE id = $1
    UNION ALL
    SELECT run.id, run.reverts FROM ticket_run run JOIN chain ON run.id = chain.reverts
)
UPDATE ticket_run SET undone = NOT undone WHERE id = ANY (ARRAY(SELECT id FROM chain))
