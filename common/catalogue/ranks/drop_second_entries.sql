-- Leaves run $1 one entry for each work: its first, which has the state from before the run.
DELETE FROM history
WHERE run_id = $1
  AND id = ANY (ARRAY(SELECT max(id) FROM history WHERE run_id = $1 AND kind = 'work' GROUP BY key HAVING count(*) > 1))
