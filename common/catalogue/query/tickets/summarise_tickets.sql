-- Of the runs that finished since $1: how many have each status, by hour; and how many have each code, and how many of
-- those list it as an error in their event.
SELECT (SELECT coalesce(json_agg(json_build_object('hour', to_char(hour, 'YYYY-MM-DD"T"HH24":00:00.000Z"'),
                                                   'counts', counts) ORDER BY hour), '[]')
        FROM (SELECT hour, json_object_agg(status, tickets ORDER BY status) AS counts
              FROM (SELECT date_trunc('hour', finished_at) AS hour, status, count(*) AS tickets
                    FROM ticket_run WHERE finished_at >= $1 GROUP BY 1, 2) outcomes
              GROUP BY hour) hours),
       (SELECT coalesce(json_agg(counted ORDER BY tickets DESC, code), '[]')
        FROM (SELECT code, count(*) AS tickets,
                     count(*) FILTER (WHERE status <> 'completed'
                                        AND strpos(event, '{"severity":"error","code":"' || code || '"') > 0) AS errors
              FROM ticket_run, unnest(codes) code WHERE finished_at >= $1 GROUP BY code) counted)
