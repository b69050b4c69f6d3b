# Prometheus alert rules, for a scrape job named "accession". docs/operate/monitor.md says what to do about each.
groups:
  - name: accession
    rules:
      - alert: AccessionDown
        expr: up{job="accession"} == 0 or absent(up{job="accession"})
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "Accession does not answer on {{ $labels.instance }}"}

      - alert: AccessionDependencyDown
        expr: accession_dependency_up == 0
        for: 5m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} is waiting for {{ $labels.dependency }}"}

      - alert: AccessionEventsDelayed
        expr: accession_outbox_age_seconds > 300
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "Events have waited over five minutes to be published"}

      - alert: AccessionChangesDelayed
        expr: accession_changes_outbox_age_seconds > 900
        for: 2m
        labels: {severity: warning}
        annotations: {summary: "Changes have waited over 15 minutes to be published"}

      # Not increase(), which misses what a daemon counts before its first scrape.
      - alert: AccessionTicketsDropped
        expr: >-
          accession_tickets_dropped_total > 0
          unless accession_tickets_dropped_total == accession_tickets_dropped_total offset 1h
        labels: {severity: critical}
        annotations: {summary: "Kafka's retention dropped tickets before they were read"}

      - alert: AccessionTicketsFailing
        expr: sum by (job, type) (increase(accession_tickets_total{status="failed"}[15m])) > 0
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.type }} tickets failed through no fault of their own"}

      - alert: AccessionNeedsOperator
        expr: >-
          sum by (job, code)
          (increase(accession_problem_tickets_total{code=~"internal_error|quarantined|store_failed"}[1h])) > 0
        labels: {severity: critical}
        annotations: {summary: "A ticket ended with {{ $labels.code }}, which only an operator can look into"}

      - alert: AccessionTicketSlow
        expr: accession_longest_running_ticket_seconds > 1800
        labels: {severity: warning}
        annotations: {summary: "A ticket has been running or waiting for a lock for over half an hour on {{ $labels.instance }}"}

      - alert: AccessionBacklog
        expr: >-
          sum by (job) (accession_consumer_lag) > 100
          and sum by (job) (accession_consumer_lag) >= sum by (job) (accession_consumer_lag offset 10m)
        for: 20m
        labels: {severity: warning}
        annotations: {summary: "Over 100 tickets are waiting, and their number is not falling"}

      - alert: AccessionTicketsWaitLong
        expr: >-
          sum by (job) (increase(accession_queue_wait_seconds_sum[30m]))
          / sum by (job) (increase(accession_queue_wait_seconds_count[30m])) > 1800
        labels: {severity: warning}
        annotations: {summary: "Tickets wait over half an hour between posting and start, on average"}

      - alert: AccessionRestarting
        expr: changes(accession_start_time_seconds[30m]) > 2
        labels: {severity: warning}
        annotations: {summary: "Accession keeps restarting on {{ $labels.instance }}"}

      - alert: AccessionReloadRefused
        expr: accession_last_reload_successful == 0
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "The settings file on {{ $labels.instance }} has a fault, so a restart would fail"}
