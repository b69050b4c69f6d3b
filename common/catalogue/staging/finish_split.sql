-- Records split $1, of $4 records of type $2 with prefix $3, and counts those whose slug exists.
WITH split AS (INSERT INTO staged_split (run_id, metadata_type, prefix, records) VALUES ($1, $2, $3, $4))
SELECT count((SELECT true FROM slug WHERE slug.slug = staged_record.slug)) FROM staged_record WHERE run_id = $1
