-- In the turn of the token $1, if change_queue is empty: moves the next $2 changes there, in order. A term that got
-- another label is followed by the records that show it. Before them all go the doubtful records, as they are now.
-- The turn then has $3 seconds more.
WITH turn AS (
    SELECT last_sequence FROM change_turn WHERE token = $1 AND NOT EXISTS (SELECT FROM change_queue) FOR UPDATE
), page AS MATERIALIZED (
    -- A run that has no more changes ends with an entry without an id.
    SELECT queued.id AS outbox_id, queued.run_id, entry.*
    FROM (SELECT * FROM change_outbox WHERE EXISTS (TABLE turn) ORDER BY id LIMIT $2) queued,
         LATERAL ((SELECT id, kind, key, action FROM history
                   WHERE run_id = queued.run_id AND id > queued.after_id AND action <> 'unchanged' ORDER BY id LIMIT $2)
                  UNION ALL
                  SELECT NULL, NULL, NULL, NULL
                  OFFSET 0) entry
    LIMIT $2
), moved AS (
    UPDATE change_outbox SET (after_id, numbered) = (
        SELECT coalesce(max(id), after_id), bool_or(id IS NULL) FROM page WHERE outbox_id = change_outbox.id)
    WHERE id = ANY (ARRAY(SELECT DISTINCT outbox_id FROM page))
), relabelled AS MATERIALIZED (
    SELECT jsonb_object_agg(key, ARRAY[outbox_id, run_id] ORDER BY outbox_id) AS runs, array_agg(DISTINCT key) AS terms
    FROM page WHERE kind = 'term' AND action = 'updated' HAVING count(*) > 0
), doubtful AS (
    DELETE FROM doubtful_record WHERE EXISTS (TABLE turn) RETURNING *
), told AS (
    SELECT outbox_id, run_id, id AS history_id, kind, key, action, NULL AS lost_ticket FROM page WHERE id IS NOT NULL
    UNION ALL
    SELECT DISTINCT (runs -> term -> 0)::bigint, (runs -> term -> 1)::bigint, NULL::bigint, 'work', record_id::text,
           'updated', NULL
    FROM relabelled, records_with_terms(terms COLLATE "default")
    UNION ALL
    SELECT 0, (SELECT run_id FROM history h WHERE h.key = d.key AND h.kind = d.kind AND action <> 'unchanged'
               ORDER BY id DESC LIMIT 1),
           NULL, kind, key,
           CASE WHEN CASE kind WHEN 'work' THEN (SELECT id = record_id FROM work WHERE id = d.key::bigint)
                               WHEN 'term' THEN (SELECT true FROM term WHERE id = d.key)
                               ELSE (SELECT true FROM slug WHERE slug = d.key) END
                THEN 'updated' ELSE 'deleted' END,
           ticket_id
    FROM doubtful d
), queued AS (
    INSERT INTO change_queue (sequence, kind, key, action, history_id, ticket_id, changed_at)
    SELECT (TABLE turn) + row_number() OVER (ORDER BY outbox_id, history_id), kind, key, action, history_id,
           coalesce(run.ticket_id, lost_ticket), coalesce(run.finished_at, now())
    FROM told
    LEFT JOIN LATERAL (SELECT ticket_id, finished_at FROM ticket_run WHERE id = told.run_id LIMIT 1) run ON true
    RETURNING sequence
)
UPDATE change_turn
SET (last_sequence, known_sequence, known_at, ends_at) = (
    SELECT last, CASE WHEN checked THEN last ELSE known_sequence END, CASE WHEN checked THEN now() ELSE known_at END,
           clock_timestamp() + $3::integer * interval '1 second'
    FROM (SELECT coalesce(max(sequence), last_sequence) AS last, checked_on = database_life() AS checked
          FROM queued) made)
WHERE EXISTS (TABLE turn)
