-- For each of the words $1, by its place: the people and bodies whose labels have a word that starts so, and whether
-- that is the whole word. Of very many, those count that have all the words, and then the whole word.
SELECT place, key, is_whole
FROM unnest($1::text[]) WITH ORDINALITY sought (word, place),
     LATERAL (SELECT key, words @@ word::tsquery AS is_whole
              FROM (SELECT key, words FROM label_words
                    WHERE kind = 'term' AND words @@ (word || ':*')::tsquery OFFSET 0) matching
              WHERE key ^@ 'person:' OR key ^@ 'organization:'
              ORDER BY words @@ (SELECT (array_to_string($1, ':*&') || ':*')::tsquery) DESC, is_whole DESC, key
              LIMIT 500) authors
