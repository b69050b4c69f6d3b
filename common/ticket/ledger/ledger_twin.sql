-- The latest answered message with the timestamp and value $1 and the key $2.
SELECT run_id, fingerprint
FROM delivery
WHERE split_part(fingerprint, '/', 4) || '/' || split_part(fingerprint, '/', 5) = $1 AND NOT is_copy
  AND coalesce(key_hash = $2, true)
ORDER BY run_id DESC LIMIT 1
