-- At most $3 of the records that run $1 changed, after the id $2 of its history, with their labels. Takes away their
-- words.
WITH changed AS MATERIALIZED (
    SELECT id, kind, key FROM history WHERE run_id = $1 AND id > $2 AND action <> 'unchanged' ORDER BY id LIMIT $3
), forgotten AS (
    DELETE FROM label_words
    WHERE ctid = ANY (ARRAY(SELECT (SELECT ctid FROM label_words w WHERE (w.key, w.kind) = (c.key, c.kind))
                            FROM changed c WHERE kind <> 'work'))
), forgotten_works AS (
    DELETE FROM work_words WHERE record_id = ANY (ARRAY(SELECT key::bigint FROM changed WHERE kind = 'work'))
)
SELECT id, kind, key, label_text(kind, key) FROM changed ORDER BY id
