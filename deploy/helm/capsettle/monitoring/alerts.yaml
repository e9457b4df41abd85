# Each runbook is the section of docs/monitoring.md that has the alert's name.
groups:
  - name: capsettle
    rules:
      - alert: CapsettleServiceDown
        expr: |
          absent(capsettle_server_reachable{job="capsettle-gateway"})
          or absent(capsettle_server_reachable{job="capsettle-commitments"})
          or absent(capsettle_server_reachable{job="capsettle-testing"})
          or absent(capsettle_server_reachable{job="capsettle-elcc"})
          or absent(capsettle_server_reachable{job="capsettle-charges"})
          or absent(capsettle_server_reachable{job="capsettle-allocation"})
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "No replica of {{ $labels.job }} reports."
          runbook: docs/monitoring.md#capsettleservicedown

      - alert: CapsettleServerUnreachable
        expr: min by (namespace, server) (capsettle_server_reachable{server!="redis"}) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "The {{ $labels.server }} cannot be reached."
          runbook: docs/monitoring.md#capsettleserverunreachable

      - alert: CapsettleRedisUnreachable
        expr: min by (namespace) (capsettle_server_reachable{server="redis"}) == 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Redis cannot be reached.
          runbook: docs/monitoring.md#capsettleredisunreachable

      - alert: CapsettleBookNotLoaded
        expr: min by (namespace, job) (capsettle_book_loaded) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "A replica of {{ $labels.job }} cannot work on the live market."
          runbook: docs/monitoring.md#capsettlebooknotloaded

      - alert: CapsettleRewound
        expr: max by (namespace) (capsettle_doubts{kind="rewound"}) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: A database was rewound, and no period can be closed.
          runbook: docs/monitoring.md#capsettlerewound

      - alert: CapsettleMixedRules
        expr: max by (namespace) (capsettle_doubts{kind="mixed_rules"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: The services work under different rules, and no period can be closed.
          runbook: docs/monitoring.md#capsettlemixedrules

      - alert: CapsettleOutboxStuck
        expr: max by (namespace, job) (capsettle_outbox_oldest_age_seconds) > 300
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.job }} has results that the broker has not taken for five minutes."
          runbook: docs/monitoring.md#capsettleoutboxstuck

      - alert: CapsettleLagStuck
        expr: |
          max by (namespace, receiver) (capsettle_lag) > 0
          and max by (namespace, receiver) (changes(capsettle_applied[5m])) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.receiver }} is behind, and is not catching up."
          runbook: docs/monitoring.md#capsettlelagstuck

      - alert: CapsettleFactsWaiting
        expr: max by (namespace) (capsettle_queue_messages{queue="capsettle.facts"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: The facts queue has not been empty for 15 minutes.
          runbook: docs/monitoring.md#capsettlefactswaiting

      - alert: CapsettleErrorQueue
        expr: max by (namespace, queue) (capsettle_queue_messages{queue=~".+_error"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.queue }} holds messages that could not be handled."
          runbook: docs/monitoring.md#capsettleerrorqueue

      - alert: CapsettleCallsFailing
        expr: |
          sum by (namespace, job) (rate(capsettle_calls_total{outcome="failed"}[5m]))
          / sum by (namespace, job) (rate(capsettle_calls_total[5m])) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "More than 5% of the calls to {{ $labels.job }} fail."
          runbook: docs/monitoring.md#capsettlecallsfailing

      - alert: CapsettleGaps
        expr: max by (namespace) (capsettle_gaps) > 0
        for: 6h
        labels: {severity: warning}
        annotations:
          summary: The live market lacks data that a bill needs.
          runbook: docs/monitoring.md#capsettlegaps

      - alert: CapsettleChargesNotCredited
        expr: max by (namespace) (abs(capsettle_charges_less_credits_cents)) > 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: Charges and credits differ.
          runbook: docs/monitoring.md#capsettlechargesnotcredited

      - alert: CapsettlePeriodOutOfDate
        expr: max by (namespace, period) (capsettle_out_of_date_cents) / 100
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: 'Later facts have changed {{ $labels.period }}. Closing it again would bill sellers {{ $value | printf "%.2f" }} dollars.'
          runbook: docs/monitoring.md#capsettleperiodoutofdate
