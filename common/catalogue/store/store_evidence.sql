-- Where the store last was, with each of the oldest and the newest files that it must hold; or with null if none.
-- The rows of this very transaction have no age, and their files are yet to be stored.
-- History is searched, which is slow, only if $1 says that the store has files to account for.
SELECT store_path, file.sha256
FROM installation LEFT JOIN (
    (SELECT sha256 FROM manifestation_file WHERE age(xmin) > 0 ORDER BY manifestation_id LIMIT 100)
    UNION
    (SELECT sha256 FROM manifestation_file WHERE age(xmin) > 0 ORDER BY manifestation_id DESC LIMIT 100)
    UNION
    (SELECT prior -> 'manifestation_file' -> 0 ->> 'sha256' FROM history
     WHERE kind = 'work' AND prior -> 'manifestation_file' -> 0 IS NOT NULL
       AND $1::boolean AND NOT EXISTS (SELECT FROM manifestation_file)
     LIMIT 100)
) file ON true
