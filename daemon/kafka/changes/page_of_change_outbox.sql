-- The next $1 changes, in order, each with its row of change_outbox and its place there. A row that has no more
-- changes ends with an entry without a place. A hidden record has no reference.
SELECT page.id, page.run_id, page.after_id, page.place, told.id, told.kind, told.key, told.action,
       CASE WHEN NOT secret.hidden THEN told.reference END, run.ticket_id, run.finished_at
FROM (
    SELECT queued.id, queued.run_id, queued.after_id, queued.latest, entry.id AS place, entry.kind, entry.key
    FROM (SELECT * FROM change_outbox ORDER BY id LIMIT $1) queued,
         LATERAL ((SELECT id, kind, key FROM history
                   WHERE run_id = queued.run_id AND id > queued.after_id AND action <> 'unchanged' ORDER BY id LIMIT $1)
                  UNION ALL
                  SELECT NULL, NULL, NULL
                  OFFSET 0) entry
    LIMIT $1
) page
LEFT JOIN LATERAL (
    SELECT id, run_id, kind, key, reference, action FROM history
    WHERE key = page.key AND kind = page.kind AND action <> 'unchanged' AND id >= page.place
      AND id <= CASE WHEN page.latest THEN 9223372036854775807 ELSE page.place END
    ORDER BY id DESC LIMIT 1
) told ON true
LEFT JOIN LATERAL (SELECT ticket_id, finished_at FROM ticket_run WHERE id = told.run_id OFFSET 0) run ON true,
LATERAL (SELECT CASE WHEN told.kind = 'work' THEN EXISTS (SELECT FROM hidden_work WHERE id = told.key::bigint OFFSET 0)
                                               OR EXISTS (SELECT FROM hidden_deleted_work WHERE key = told.key OFFSET 0)
                     ELSE false END AS hidden) secret
ORDER BY page.id, page.place
