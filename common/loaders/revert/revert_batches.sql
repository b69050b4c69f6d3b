-- The history of the works that run $1 changed, in batches of ids in the order in which it wrote them: parents first.
-- If $2, only those that had a state before. With each batch, its size and that of all.
SELECT array_agg(id), count(*), sum(count(*)) OVER ()
FROM (SELECT id, row_number() OVER (ORDER BY id) / CASE WHEN $2 THEN 100 ELSE 500 END AS batch
      FROM history WHERE run_id = $1 AND kind = 'work' AND action <> 'unchanged' AND (prior IS NOT NULL OR NOT $2)) works
GROUP BY batch
ORDER BY batch
