-- Empties the works that run $1 changed, all before any is filled, since an identifier may have moved between them.
SELECT empty_records(array_agg(key::bigint))
FROM (SELECT key, row_number() OVER (ORDER BY id) / 500 AS batch
      FROM history WHERE run_id = $1 AND kind = 'work' AND action <> 'unchanged') changed
GROUP BY batch
