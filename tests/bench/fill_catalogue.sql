-- Copies the catalogue's only book, number 9, as the books 19, 29 and so on: bench.copies of them.
-- The lateral joins write them a book at a time, as tickets would have.
SET session_replication_role = replica; -- no checks of foreign keys, which hold by construction
CREATE TEMPORARY TABLE copies AS
SELECT n * 1000 AS shift, (n * 10 + 9)::text AS book FROM generate_series(1, current_setting('bench.copies')::integer) n;
CREATE TEMPORARY TABLE original_work AS TABLE work;
CREATE TEMPORARY TABLE original_work_term AS TABLE work_term;
CREATE TEMPORARY TABLE original_expression AS TABLE expression;
CREATE TEMPORARY TABLE original_manifestation AS TABLE manifestation;

INSERT INTO work (id, record_id, parent_id, position, origin, type, title, igo, created_at, updated_at)
SELECT id + shift, record_id + shift, parent_id + shift, position, origin, type, title, igo, created_at, updated_at
FROM copies, LATERAL (SELECT * FROM original_work WHERE shift > 0 OFFSET 0) original;

INSERT INTO work_term
SELECT work_id + shift, role, position, term
FROM copies, LATERAL (SELECT * FROM original_work_term WHERE shift > 0 OFFSET 0) original;

INSERT INTO expression (id, work_id, position, language_set, master, languages, titles, abstracts, doi, doi_title,
                        created_at, updated_at, version_languages)
SELECT id + shift, work_id + shift, position, language_set, master, languages, titles, abstracts,
       replace(doi, '/9-', '/' || book || '-'), doi_title, created_at, updated_at, version_languages
FROM copies, LATERAL (SELECT * FROM original_expression WHERE shift > 0 OFFSET 0) original;

INSERT INTO manifestation (id, expression_id, position, medium, isbn13, publisher, publication_date, start_page, end_page,
                           filename, availability, created_at, updated_at, is_issn_l)
SELECT id + shift, expression_id + shift, position, medium, overlay(isbn13 PLACING lpad(book, 7, '0') FROM 4), publisher,
       publication_date, start_page, end_page, book || substr(filename, 2), availability, created_at, updated_at, is_issn_l
FROM copies, LATERAL (SELECT * FROM original_manifestation WHERE shift > 0 OFFSET 0) original;

INSERT INTO work_words SELECT record_id + shift, words || book::tsvector FROM copies, work_words;

INSERT INTO history (run_id, kind, key, reference, title, action)
SELECT run_id, kind, (key::bigint + shift)::text, book, title, action FROM copies, history WHERE kind = 'work';

SELECT setval('row_id', max(shift) + 1000) FROM copies;
