-- What lets a withdrawal, a removal and an erasure outlast the files that come later.

-- A root's withdrawals are an object from the id of a work, an expression or a manifestation to its name, or to a list of
-- the names that it has had; see catalogue/ranks/withdrawals.h. A format that one of them covers has the availability
-- withdrawn, and what its file says in own_availability.
ALTER TABLE work ADD withdrawals jsonb;
ALTER TABLE manifestation ADD own_availability text;
CREATE INDEX work_withdrawn ON work (id) WHERE withdrawals IS NOT NULL;

-- It finds a work's columns by itself, so that a new one needs no new copy of it.
CREATE OR REPLACE FUNCTION fill_records(states jsonb) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    name text;
BEGIN
    EXECUTE (SELECT 'INSERT INTO accession.work SELECT * FROM accession.state_rows(NULL::accession.work, $1, ''work'')
                     ON CONFLICT (id) DO UPDATE SET ' || string_agg(format('%1$I = excluded.%1$I', attname), ', ')
             FROM pg_attribute
             WHERE attrelid = 'accession.work'::regclass AND attnum > 0 AND NOT attisdropped AND attname <> 'id')
    USING states;
    FOREACH name IN ARRAY '{work_term,contributor,subject,expression,manifestation,manifestation_file,manifestation_link}'::text[]
    LOOP
        EXECUTE format('INSERT INTO accession.%1$I SELECT * FROM accession.state_rows(NULL::accession.%1$I, $1, %1$L)', name)
        USING states;
    END LOOP;
END $$;

-- What must be recognised without being kept.
CREATE FUNCTION hashed(identifier text) RETURNS text LANGUAGE sql STABLE STRICT
RETURN encode(sha256(convert_to((SELECT account_salt FROM installation) || ' hashed ' || identifier, 'UTF8')), 'hex');

-- What a file may name a record by. An article's path and context-key outlast a change of its site's name.
CREATE FUNCTION identifiers_of(state jsonb) RETURNS SETOF text LANGUAGE sql IMMUTABLE AS $$
    SELECT identifier FROM (
        SELECT unnest(ARRAY[isbn13, issn]) FROM jsonb_to_recordset(state -> 'manifestation') AS m (isbn13 text, issn text)
        UNION
        SELECT lower(doi COLLATE "C") COLLATE "default" FROM jsonb_to_recordset(state -> 'expression') AS e (doi text)
        WHERE state #>> '{work,0,origin}' <> 'bepress'
        UNION
        SELECT unnest(ARRAY[source_key, submission_path || ' ' || substring(source_key FROM '^bepress:context:[^/]*(/.*)')])
        FROM jsonb_to_recordset(state -> 'work') AS w (source_key text, submission_path text)
    ) every (identifier)
    WHERE identifier IS NOT NULL
$$;

-- The hashed identifiers that an erasure took away, or a removal that has not been reverted. withdrawals are those of a
-- record that went whole.
CREATE TABLE removal (
    identifier text COLLATE "C" NOT NULL,
    run_id bigint NOT NULL,
    record_id bigint NOT NULL,
    withdrawals jsonb,
    PRIMARY KEY (identifier, run_id, record_id)
);
CREATE INDEX ON removal (run_id);

CREATE FUNCTION note_removals(run bigint) RETURNS void LANGUAGE sql AS $$
    INSERT INTO accession.removal
    SELECT accession.hashed(identifier), run, key::bigint, CASE WHEN action = 'deleted' THEN prior #> '{work,0,withdrawals}' END
    FROM accession.history entry,
         LATERAL (SELECT * FROM accession.identifiers_of(prior)
                  EXCEPT
                  SELECT * FROM accession.identifiers_of(CASE WHEN action = 'updated' THEN accession.state_after(entry) END)
                 ) gone (identifier)
    WHERE run_id = run AND kind = 'work' AND prior IS NOT NULL
$$;

-- The erasure that took what a revert of this run would need.
ALTER TABLE ticket_run ADD erased_by bigint;

-- Hashed, in lower case.
CREATE TABLE erased_address (address text COLLATE "C" PRIMARY KEY);

-- The files that an erasure has yet to take out of the store. It can do so only after its commit.
CREATE TABLE erased_file (sha256 text COLLATE "C" PRIMARY KEY);

-- A sign is a text in lower case that each match of a pattern holds, and that is quicker to look for.
CREATE FUNCTION has_sign(words text, sign text) RETURNS boolean LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN strpos(lower(words COLLATE "C"), sign) > 0;

-- The operator ~, with a cost that makes the planner try it last.
CREATE FUNCTION matches(words text, pattern text) RETURNS boolean LANGUAGE plpgsql IMMUTABLE STRICT COST 1000 AS $$
BEGIN
    RETURN words ~ pattern;
END $$;

-- Replaces `pattern` in every text of every table. Daemons write `flight` anew from their memory.
CREATE FUNCTION replace_everywhere(sign text, pattern text, replacement text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    statement text;
BEGIN
    FOR statement IN
        SELECT format('UPDATE accession.%I SET %s WHERE %s', relname,
                      string_agg(format('%1$I = regexp_replace(%1$I::text, $2, $3, ''g'')::%2$s', attname, atttypid::regtype), ', '),
                      string_agg(format('(accession.has_sign(%1$I::text, $1) AND accession.matches(%1$I::text, $2))', attname), ' OR '))
        FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
        WHERE relnamespace = 'accession'::regnamespace AND relkind = 'r' AND relname <> 'flight'
          AND attnum > 0 AND atttypid = ANY ('{text,text[],jsonb}'::regtype[])
        GROUP BY relname ORDER BY relname
    LOOP
        EXECUTE statement USING sign, pattern, replacement;
    END LOOP;
END $$;
