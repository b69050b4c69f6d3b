-- Finds in history the withdrawals and removals that still stand, and writes them into records and their earlier states.
-- History does not have a ticket's options, so a withdrawal gets the widest level that fits what it took.

CREATE TEMPORARY TABLE withdrawn_entry ON COMMIT DROP AS
SELECT h.id, h.run_id, h.key::bigint AS root, h.action
FROM ticket_run run JOIN history h ON h.run_id = run.id
WHERE ticket_type = 'withdraw' AND kind = 'work' AND (action <> 'unchanged' OR NOT undone);
CREATE INDEX ON withdrawn_entry (root);

-- A journal, an issue or a collection that was named is listed as unchanged. It stands if no article in it is public.
CREATE TEMPORARY TABLE withdrawn_holder ON COMMIT DROP AS
SELECT entry.*, members
FROM withdrawn_entry entry
JOIN work holder ON holder.id = entry.root AND holder.origin = 'bepress' AND holder.type <> 'article',
LATERAL (SELECT ARRAY(SELECT id FROM work WHERE parent_id = ANY (
             holder.id || ARRAY(SELECT id FROM work WHERE parent_id = holder.id))) AS members) held
WHERE NOT EXISTS (SELECT FROM expression e JOIN manifestation m ON m.expression_id = e.id
                  WHERE e.work_id = ANY (members) AND m.availability <> 'availability:withdrawn');

CREATE TEMPORARY TABLE withdrawn_member ON COMMIT DROP AS
SELECT DISTINCT unnest(members) AS root, run_id FROM withdrawn_holder;
CREATE INDEX ON withdrawn_member (root);
ANALYZE withdrawn_entry, withdrawn_member;

-- `taken` is an object from a format's id to the `run` that withdrew it and its `own` availability before that.
CREATE FUNCTION pg_temp.withdrawals_of(state jsonb, taken jsonb) RETURNS jsonb LANGUAGE plpgsql STABLE AS $$
BEGIN RETURN (
    WITH version AS (
        SELECT e.id, e.work_id, w.id = w.record_id AS of_root, w.record_id,
               'version ' || coalesce(e.version_languages, replace(e.language_set, ',', '+')) AS name,
               CASE WHEN w.id <> w.record_id
                    THEN 'component ' || coalesce(max(e.doi) FILTER (WHERE e.master) OVER (PARTITION BY w.id), w.title)
               END AS component
        FROM jsonb_to_recordset(state -> 'expression')
             AS e (id bigint, work_id bigint, master boolean, doi text, language_set text, version_languages text)
        JOIN jsonb_to_recordset(state -> 'work') AS w (id bigint, record_id bigint, title text) ON w.id = e.work_id
    ), format AS (
        SELECT this.run, m.id, m.medium, v.id AS version_id, v.work_id, v.of_root, v.record_id, v.component, v.name AS version,
               coalesce('format ' || coalesce(m.isbn13, m.issn),
                        concat_ws(', ', v.component, v.name, 'format ' || split_part(m.medium, ':', 2))) AS name,
               by_run IS NOT DISTINCT FROM this.run AS is_new,
               m.availability = 'availability:withdrawn' AND coalesce(by_run <= this.run, true) AS is_down
        FROM (SELECT DISTINCT (value ->> 'run')::bigint AS run FROM jsonb_each(taken)) this,
             jsonb_to_recordset(state -> 'manifestation')
             AS m (id bigint, expression_id bigint, medium text, isbn13 text, issn text, availability text)
        JOIN version v ON v.id = m.expression_id,
        LATERAL (SELECT (taken #>> ARRAY[m.id::text, 'run'])::bigint AS by_run) withdrawn
    ), judged AS (
        SELECT *, bool_or(is_new AND of_root) OVER whole AND bool_and(is_down) OVER whole AS with_record,
               bool_or(is_new AND of_root) OVER in_version AND bool_and(is_down) OVER in_version AS with_version,
               bool_or(is_new AND of_root) OVER (PARTITION BY run, version, medium) AS with_medium,
               bool_and(is_down) OVER (PARTITION BY run, work_id) AS with_component,
               bool_and(is_down) OVER (PARTITION BY run, version_id) AS with_its_version
        FROM format
        WINDOW whole AS (PARTITION BY run), in_version AS (PARTITION BY run, version)
    )
    SELECT jsonb_object_agg(mark[1], mark[2])
    FROM judged, LATERAL (SELECT CASE
        WHEN EXISTS (SELECT FROM withdrawn_member WHERE root = record_id AND run_id = run) THEN ARRAY['parent', 'parent']
        WHEN with_record THEN ARRAY[record_id::text, 'record']
        WHEN of_root AND with_version THEN ARRAY[version_id::text, version]
        WHEN of_root THEN ARRAY[id::text, name]
        WHEN with_version OR with_medium THEN NULL
        WHEN with_component THEN ARRAY[work_id::text, component]
        WHEN with_its_version THEN ARRAY[version_id::text, component || ', ' || version]
        ELSE ARRAY[id::text, name] END AS mark) named
    WHERE is_new AND mark IS NOT NULL);
END $$;

CREATE FUNCTION pg_temp.with_own_availability(state jsonb, taken jsonb) RETURNS jsonb LANGUAGE sql IMMUTABLE AS $$
    SELECT state || jsonb_strip_nulls(jsonb_build_object('manifestation', jsonb_agg(
               format || jsonb_build_object('own_availability', taken #> ARRAY[format ->> 'id', 'own']) ORDER BY place)))
    FROM jsonb_array_elements(state -> 'manifestation') WITH ORDINALITY formats (format, place)
$$;

DO $$
DECLARE
    touched record;
    step record;
    whole history;
    state jsonb;
    taken jsonb;
    before_run jsonb;
BEGIN
    FOR touched IN SELECT root, min(id) AS first FROM withdrawn_entry GROUP BY root LOOP
        taken := '{}';
        before_run := '{}';
        FOR step IN
            SELECT h AS entry, run.ticket_type, run.reverts
            FROM (SELECT run_id, id FROM history
                  WHERE key = touched.root::text AND kind = 'work' AND action <> 'unchanged' AND id >= touched.first
                  UNION
                  SELECT run_id, id FROM withdrawn_entry WHERE root = touched.root) steps,
                 LATERAL (SELECT * FROM history WHERE (run_id, id) = (steps.run_id, steps.id) OFFSET 0) h,
                 LATERAL (SELECT * FROM ticket_run WHERE id = steps.run_id OFFSET 0) run
            ORDER BY steps.id
        LOOP
            whole := jsonb_populate_record(NULL::history, to_jsonb(step.entry) - 'parts');
            IF taken <> '{}' AND whole.prior IS NOT NULL THEN
                UPDATE history
                SET prior = jsonb_set_lax(pg_temp.with_own_availability(prior, taken), '{work,0,withdrawals}',
                                          pg_temp.withdrawals_of(state, taken), true, 'return_target')
                WHERE (run_id, id) = (whole.run_id, whole.id);
            END IF;
            state := state_after(whole);
            before_run := before_run || jsonb_build_object(whole.run_id, taken);
            IF step.reverts IS NOT NULL THEN
                taken := coalesce(before_run -> step.reverts::text, '{}');
            ELSIF step.ticket_type = 'withdraw' THEN
                SELECT coalesce(jsonb_object_agg(id, jsonb_build_object('run', whole.run_id, 'own', availability)), '{}') || taken
                INTO taken
                FROM jsonb_to_recordset(coalesce(whole.prior, state) -> 'manifestation') AS m (id bigint, availability text)
                WHERE whole.prior IS NULL OR availability <> 'availability:withdrawn';
            END IF;
            SELECT coalesce(jsonb_object_agg(id, taken -> id), '{}') INTO taken
            FROM jsonb_to_recordset(state -> 'manifestation') AS m (id text, availability text)
            WHERE availability = 'availability:withdrawn' AND taken ? id;
        END LOOP;
        IF taken <> '{}' THEN
            UPDATE work SET withdrawals = pg_temp.withdrawals_of(state, taken) WHERE id = touched.root;
            UPDATE manifestation SET own_availability = taken #>> ARRAY[id::text, 'own']
            WHERE id = ANY (ARRAY(SELECT jsonb_object_keys(taken)::bigint));
        END IF;
    END LOOP;
END $$;

-- A holder's entry stays `unchanged`, as its event said, and gets the state that a revert would restore.
DELETE FROM withdrawn_holder later USING withdrawn_holder first WHERE first.root = later.root AND first.id < later.id;
UPDATE history h SET prior = state_after(h) FROM withdrawn_holder holder WHERE (h.run_id, h.id) = (holder.run_id, holder.id);
UPDATE history h SET prior = jsonb_set(prior, '{work,0,withdrawals}', jsonb_build_object(key, 'record'))
FROM withdrawn_holder holder
WHERE h.key = holder.root::text AND h.kind = 'work' AND h.action <> 'unchanged' AND h.id > holder.id AND prior IS NOT NULL;
UPDATE work SET withdrawals = jsonb_build_object(id, 'record') WHERE id IN (SELECT root FROM withdrawn_holder);
UPDATE work SET withdrawals = coalesce(withdrawals, '{}') || '{"parent": "parent"}'
WHERE id IN (SELECT root FROM withdrawn_member);
UPDATE manifestation SET own_availability = availability
WHERE own_availability IS NULL
  AND expression_id IN (SELECT e.id FROM expression e JOIN withdrawn_member ON root = e.work_id);

SELECT note_removals(id) FROM ticket_run WHERE ticket_type = 'remove' AND status = 'completed' AND NOT undone;

-- An embargo that had another name than embargo_date was kept as an ordinary field, and hid nothing.
CREATE FUNCTION pg_temp.embargo_of(fields jsonb) RETURNS text LANGUAGE sql STABLE AS $$
    SELECT max(until)
    FROM jsonb_each(fields), jsonb_path_query(value, '$[*]') one,
         LATERAL (SELECT substring(one #>> '{}' FROM '^(\d{4}(?:-(?:0[1-9]|1[0-2])(?:-[0-3]\d)?)?)(?:$|[T ]\d)') AS given) written,
         LATERAL (SELECT CASE length(given) WHEN 4 THEN given || '-12-31' WHEN 10 THEN given
                         ELSE to_char((given || '-01')::date + interval '1 month -1 day', 'YYYY-MM-DD') END AS until) padded
    WHERE key ILIKE 'embargo%' AND given NOT LIKE '0000%' AND until > to_char(now() AT TIME ZONE 'UTC', 'YYYY-MM-DD') COLLATE "C"
$$;

UPDATE manifestation m SET embargo_until = greatest(embargo_until, pg_temp.embargo_of(w.fields))
FROM expression e JOIN work w ON w.id = e.work_id
WHERE m.expression_id = e.id AND w.fields::text ILIKE '%"embargo%' AND pg_temp.embargo_of(w.fields) IS NOT NULL;

UPDATE history SET prior = jsonb_set(prior, '{manifestation}', (
    SELECT jsonb_agg(format || jsonb_build_object('embargo_until', greatest(format ->> 'embargo_until',
                                                  pg_temp.embargo_of(prior #> '{work,0,fields}'))) ORDER BY place)
    FROM jsonb_array_elements(prior -> 'manifestation') WITH ORDINALITY formats (format, place)))
WHERE kind = 'work' AND prior #>> '{work,0,fields}' ILIKE '%"embargo%'
  AND pg_temp.embargo_of(prior #> '{work,0,fields}') IS NOT NULL;
