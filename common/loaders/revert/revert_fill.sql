-- Gives works their states from before run $1, in the order in which it wrote them: parents first.
SELECT fill_records((SELECT jsonb_agg(prior) FROM history WHERE run_id = $1 AND id = ANY (ids)))
FROM (
    SELECT array_agg(id) AS ids
    FROM (SELECT id, row_number() OVER (ORDER BY id) / 100 AS batch
          FROM history WHERE run_id = $1 AND kind = 'work' AND prior IS NOT NULL) restored
    GROUP BY batch
    ORDER BY batch
) batches
