-- Takes from authors the address that matches $2, with the account that was made from it. Each match holds the text $1.
WITH authors AS (
    UPDATE contributor SET email = NULL, account = NULL WHERE has_sign(email, $1) AND matches(email, $2)
)
UPDATE history SET prior = jsonb_set(prior, '{contributor}', (
    SELECT jsonb_agg(CASE WHEN person ->> 'email' ~ $2 THEN person - 'email' - 'account' ELSE person END ORDER BY place)
    FROM jsonb_array_elements(prior -> 'contributor') WITH ORDINALITY people (person, place)))
WHERE kind = 'work' AND has_sign(prior ->> 'contributor', $1) AND matches(prior ->> 'contributor', $2)
