-- Ends the turn of the token $1, which sent the parts $2 of change_outbox; if $3, the broker has them all.
-- If another has had a turn meanwhile, these changes may have landed behind later ones. Then their records' latest are
-- queued again, since a compacted topic keeps whatever comes last.
WITH part AS (
    SELECT * FROM json_to_recordset($2) AS (id bigint, run_id bigint, after_id bigint, reached bigint, whole boolean)
), ended AS (
    UPDATE change_turn SET ends_at = '-infinity' WHERE token = $1 RETURNING $3::boolean AS published
), dropped AS (
    DELETE FROM change_outbox WHERE id = ANY (ARRAY(SELECT id FROM part, ended WHERE whole AND published))
), moved AS (
    UPDATE change_outbox SET after_id = (SELECT reached FROM part WHERE part.id = change_outbox.id)
    WHERE id = ANY (ARRAY(SELECT id FROM part, ended WHERE NOT whole AND published))
)
INSERT INTO change_outbox (run_id, after_id, latest)
SELECT run_id, after_id, true FROM part WHERE NOT EXISTS (SELECT FROM ended)
