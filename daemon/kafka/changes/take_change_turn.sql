-- Gives the turn to the token $1 for $2 seconds, if it is nobody else's and there is something to do. If so, returns
-- whether the topic must first be compared with the database, which it need not unless $3; and from which number and
-- which millisecond on.
UPDATE change_turn SET token = $1, ends_at = now() + $2::integer * interval '1 second'
WHERE only_row = (SELECT only_row FROM change_turn
                  WHERE ends_at <= now()
                    AND (EXISTS (SELECT FROM change_outbox) OR EXISTS (SELECT FROM change_queue)
                         OR EXISTS (SELECT FROM doubtful_record) OR $3 AND checked_on IS DISTINCT FROM database_life())
                  FOR UPDATE SKIP LOCKED)
RETURNING $3 AND checked_on IS DISTINCT FROM database_life(), known_sequence,
          (extract(epoch FROM known_at) * 1000)::bigint
