-- Ends the turn of the token $1, and gives a row if it still had it. The broker has the changes up to the number $2.
-- The runs that they came from leave the outbox with the last of them.
WITH ended AS (
    UPDATE change_turn SET ends_at = '-infinity' WHERE token = $1 RETURNING true
), published AS (
    DELETE FROM change_queue WHERE sequence <= $2 AND EXISTS (TABLE ended)
), finished AS (
    DELETE FROM change_outbox
    WHERE numbered AND EXISTS (TABLE ended) AND NOT EXISTS (SELECT FROM change_queue WHERE sequence > $2)
)
TABLE ended
