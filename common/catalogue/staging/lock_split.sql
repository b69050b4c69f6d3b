-- Keeps the split with ticket id $1 from being reverted or pruned.
SELECT FROM ticket_run run JOIN staged_split split ON split.run_id = run.id WHERE ticket_id = $1 FOR SHARE
