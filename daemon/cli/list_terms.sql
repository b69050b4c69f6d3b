-- Every term, a scheme at a time.
SELECT id, scheme, label FROM term ORDER BY scheme, id
