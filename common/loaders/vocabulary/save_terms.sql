-- Adds or relabels terms, and writes their history. A term keeps the spelling that its id first had.
-- $1 the run; $2 to $6 arrays of id, scheme, label, folded key and folded label
WITH given AS (
    SELECT * FROM unnest($2::text[], $3::text[], $4::text[], $5::text[], $6::text[])
                  WITH ORDINALITY AS given (id, scheme, label, key_folded, label_folded, position)
), change AS MATERIALIZED (
    SELECT given.*, coalesce(old.id, given.id) AS term, old.state,
           CASE WHEN old.id IS NULL THEN 'created' WHEN old.label = given.label THEN 'unchanged' ELSE 'updated' END
               AS action
    FROM given
    LEFT JOIN LATERAL (SELECT id, label, to_jsonb(term) AS state FROM term
                       WHERE key_folded = given.key_folded AND scheme = given.scheme FOR NO KEY UPDATE) old ON true
), relabelled AS (
    -- Every row conflicts: this is an update by key that no plan can turn into a scan.
    INSERT INTO term (id, scheme, label, key_folded, label_folded)
    SELECT term, scheme, label, key_folded, label_folded FROM change WHERE action = 'updated'
    ON CONFLICT (id) DO UPDATE SET label = excluded.label, label_folded = excluded.label_folded
), added AS (
    INSERT INTO term (id, scheme, label, key_folded, label_folded)
    SELECT id, scheme, label, key_folded, label_folded FROM change WHERE action = 'created' ORDER BY position
)
INSERT INTO history (run_id, kind, key, reference, title, action, prior)
SELECT $1::bigint, 'term', term, term, label, action, CASE WHEN action = 'updated' THEN state END
FROM change ORDER BY position
