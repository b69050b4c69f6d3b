-- Each of the slugs $1, with what a search gives for it; as the public sees that if $2.
SELECT slug, json_build_object('key', slug, 'id', slug, 'type', 'slug', 'title', coalesce(titles -> 0 ->> 'title', slug),
                               'subtitle', NULL, 'titles', titles, 'authors', '[]'::json)
FROM slug,
     LATERAL (SELECT coalesce(json_agg(json_build_object('language', language,
                                                         'title', CASE WHEN $2 THEN masked(title) ELSE title END)), '[]')
              FROM jsonb_each(label) languages (language, texts), jsonb_array_elements_text(texts) title) named (titles)
WHERE slug = ANY ($1)
