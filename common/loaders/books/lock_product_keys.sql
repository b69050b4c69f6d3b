-- No constraint notices two tickets that each bring one of two tied products, so their keys are locked: by the hashes $1,
-- in order, and exclusively where $2 says so.
SELECT CASE WHEN exclusive THEN pg_advisory_xact_lock(1094927188, hash)
            ELSE pg_advisory_xact_lock_shared(1094927188, hash) END
FROM unnest($1::integer[], $2::boolean[]) wanted (hash, exclusive)
