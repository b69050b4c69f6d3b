-- For each of the works $1 to which others belong that are not among them: its id and title, how many, and the first.
SELECT parent.id, parent.title, count(*), min(member.id), (array_agg(member.title ORDER BY member.id))[1]
FROM unnest($1::bigint[]) gone (id),
     LATERAL (SELECT id, title FROM work WHERE id = gone.id OFFSET 0) parent,
     LATERAL (SELECT id, title FROM work WHERE parent_id = gone.id AND id = record_id OFFSET 0) member
WHERE member.id NOT IN (SELECT unnest($1::bigint[]))
GROUP BY parent.id, parent.title
ORDER BY parent.id
