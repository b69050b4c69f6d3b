-- Gives the turn to the token $1 for $2 seconds, if changes wait and it is nobody else's. Returns a row if so.
UPDATE change_turn SET token = $1, ends_at = now() + $2::integer * interval '1 second'
WHERE ends_at <= now() AND EXISTS (SELECT FROM change_outbox)
RETURNING true
