-- The state of ticket $1, and its split unless it has none or that was pruned.
SELECT run.id, ticket_type, status, undone, metadata_type, prefix, records
FROM ticket_run run LEFT JOIN staged_split split ON split.run_id = run.id
WHERE ticket_id = $1
ORDER BY attempt DESC NULLS LAST, run.id DESC
LIMIT 1
