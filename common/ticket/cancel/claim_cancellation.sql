-- Gives a row if the message $1 was cancelled, and no daemon has asked before.
UPDATE delivery SET cancellation_told = true
WHERE fingerprint = $1 AND cancelled_at IS NOT NULL AND NOT cancellation_told
RETURNING true
