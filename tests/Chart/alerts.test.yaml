rule_files: [../../deploy/helm/capsettle/monitoring/alerts.yaml]
evaluation_interval: 1m
tests:
  - name: a busy and healthy market raises nothing
    interval: 1m
    input_series:
      - {series: 'capsettle_server_reachable{job="capsettle-gateway", server="broker"}', values: 1x5 0x2 1x60}
      - {series: 'capsettle_server_reachable{job="capsettle-commitments", server="broker"}', values: 1x5 0x2 1x60}
      - {series: 'capsettle_server_reachable{job="capsettle-testing", server="broker"}', values: 1x5 0x2 1x60}
      - {series: 'capsettle_server_reachable{job="capsettle-elcc", server="broker"}', values: 1x5 0x2 1x60}
      - {series: 'capsettle_server_reachable{job="capsettle-charges", server="broker"}', values: 1x5 0x2 1x60}
      - {series: 'capsettle_server_reachable{job="capsettle-allocation", server="broker"}', values: 1x5 0x2 1x60}
      - {series: 'capsettle_lag{receiver="charges"}', values: 3x60}
      - {series: 'capsettle_applied{receiver="charges"}', values: 0+9x60}
      - {series: 'capsettle_lag{receiver="elcc"}', values: 0x60}
      - {series: 'capsettle_applied{receiver="elcc"}', values: 7x60}
      - {series: 'capsettle_outbox_oldest_age_seconds', values: 2x60}
      - {series: 'capsettle_queue_messages{queue="capsettle.facts"}', values: 5x10 0x50}
      - {series: 'capsettle_queue_messages{queue="capsettle.facts_error"}', values: 0x60}
      - {series: 'capsettle_calls_total{outcome="refused"}', values: 0+50x60}
      - {series: 'capsettle_calls_total{outcome="failed"}', values: 0+1x60}
      - {series: 'capsettle_book_loaded', values: 0x2 1x60}
      - {series: 'capsettle_doubts{kind="rewound"}', values: 0x60}
      - {series: 'capsettle_doubts{kind="mixed_rules"}', values: 0x5 3x5 0x50}
      - {series: 'capsettle_gaps', values: 4x30 0x30}
      - {series: 'capsettle_charges_less_credits_cents', values: 900x30 0x30}
    promql_expr_test:
      - {expr: 'count_over_time(ALERTS{alertstate="firing"}[1h])', eval_time: 1h, exp_samples: []}

  - interval: 1m
    input_series:
      - {series: 'capsettle_server_reachable{job="capsettle-charges"}', values: 1x9 stale}
    promql_expr_test:
      - expr: &ServiceDown 'count(ALERTS{alertname="CapsettleServiceDown", alertstate="firing", job="capsettle-charges"})'
        eval_time: 15m
        exp_samples: [{value: 1}]
      - {expr: *ServiceDown, eval_time: 14m, exp_samples: []}

  - interval: 1m
    input_series:
      - {series: 'capsettle_server_reachable{server="database", pod="a"}', values: 1x30}
      - {series: 'capsettle_server_reachable{server="database", pod="b"}', values: 0x30}
    promql_expr_test:
      - expr: &ServerUnreachable 'count(ALERTS{alertname="CapsettleServerUnreachable", alertstate="firing", server="database"})'
        eval_time: 5m
        exp_samples: [{value: 1}]
      - {expr: *ServerUnreachable, eval_time: 4m, exp_samples: []}

  - interval: 1m
    input_series:
      - {series: 'capsettle_server_reachable{server="redis"}', values: 0x30}
    promql_expr_test:
      - expr: &RedisUnreachable 'count(ALERTS{alertname="CapsettleRedisUnreachable", alertstate="firing"})'
        eval_time: 15m
        exp_samples: [{value: 1}]
      - {expr: *RedisUnreachable, eval_time: 14m, exp_samples: []}

  - interval: 1m
    input_series:
      - {series: 'capsettle_outbox_oldest_age_seconds{job="capsettle-testing"}', values: 0+60x30}
    promql_expr_test:
      - expr: &OutboxStuck 'count(ALERTS{alertname="CapsettleOutboxStuck", alertstate="firing", job="capsettle-testing"})'
        eval_time: 8m
        exp_samples: [{value: 1}]
      - {expr: *OutboxStuck, eval_time: 7m, exp_samples: []}

  - interval: 1m
    input_series:
      - {series: 'capsettle_lag{receiver="charges"}', values: 2x30}
      - {series: 'capsettle_applied{receiver="charges"}', values: 40x30}
    promql_expr_test:
      - expr: &LagStuck 'count(ALERTS{alertname="CapsettleLagStuck", alertstate="firing", receiver="charges"})'
        eval_time: 5m
        exp_samples: [{value: 1}]
      - {expr: *LagStuck, eval_time: 4m, exp_samples: []}

  - interval: 1m
    input_series:
      - {series: 'capsettle_queue_messages{queue="capsettle.facts"}', values: 8x30}
    promql_expr_test:
      - expr: &FactsWaiting 'count(ALERTS{alertname="CapsettleFactsWaiting", alertstate="firing"})'
        eval_time: 15m
        exp_samples: [{value: 1}]
      - {expr: *FactsWaiting, eval_time: 14m, exp_samples: []}

  - interval: 1m
    input_series:
      - {series: 'capsettle_queue_messages{queue="capsettle.facts_error"}', values: 1x30}
    promql_expr_test:
      - expr: &ErrorQueue 'count(ALERTS{alertname="CapsettleErrorQueue", alertstate="firing", queue="capsettle.facts_error"})'
        eval_time: 5m
        exp_samples: [{value: 1}]
      - {expr: *ErrorQueue, eval_time: 4m, exp_samples: []}

  - interval: 1m
    input_series:
      - {series: 'capsettle_calls_total{outcome="answered"}', values: 0+9x30}
      - {series: 'capsettle_calls_total{outcome="failed"}', values: 0+1x30}
    promql_expr_test:
      - expr: &CallsFailing 'count(ALERTS{alertname="CapsettleCallsFailing", alertstate="firing"})'
        eval_time: 11m
        exp_samples: [{value: 1}]
      - {expr: *CallsFailing, eval_time: 10m, exp_samples: []}

  - interval: 1m
    input_series:
      - {series: 'capsettle_gaps', values: 1x360}
    promql_expr_test:
      - expr: &Gaps 'count(ALERTS{alertname="CapsettleGaps", alertstate="firing"})'
        eval_time: 360m
        exp_samples: [{value: 1}]
      - {expr: *Gaps, eval_time: 359m, exp_samples: []}

  - interval: 1m
    input_series:
      - {series: 'capsettle_charges_less_credits_cents', values: -1x60}
    promql_expr_test:
      - expr: &ChargesNotCredited 'count(ALERTS{alertname="CapsettleChargesNotCredited", alertstate="firing"})'
        eval_time: 60m
        exp_samples: [{value: 1}]
      - {expr: *ChargesNotCredited, eval_time: 59m, exp_samples: []}

  - interval: 1m
    input_series:
      - {series: 'capsettle_out_of_date_cents{period="2026-W28"}', values: 0x60}
    promql_expr_test:
      - expr: &PeriodOutOfDate 'count(ALERTS{alertname="CapsettlePeriodOutOfDate", alertstate="firing", period="2026-W28"})'
        eval_time: 60m
        exp_samples: [{value: 1}]
      - {expr: *PeriodOutOfDate, eval_time: 59m, exp_samples: []}

  - interval: 1m
    input_series:
      - {series: 'capsettle_book_loaded{job="capsettle-charges"}', values: 0x30}
    promql_expr_test:
      - expr: &BookNotLoaded 'count(ALERTS{alertname="CapsettleBookNotLoaded", alertstate="firing"})'
        eval_time: 5m
        exp_samples: [{value: 1}]
      - {expr: *BookNotLoaded, eval_time: 4m, exp_samples: []}

  - interval: 1m
    input_series:
      - {series: 'capsettle_doubts{kind="rewound"}', values: 1x30}
    promql_expr_test:
      - expr: &Rewound 'count(ALERTS{alertname="CapsettleRewound", alertstate="firing"})'
        eval_time: 1m
        exp_samples: [{value: 1}]
      - {expr: *Rewound, eval_time: 0m, exp_samples: []}

  - interval: 1m
    input_series:
      - {series: 'capsettle_doubts{kind="mixed_rules"}', values: 1x30}
    promql_expr_test:
      - expr: &MixedRules 'count(ALERTS{alertname="CapsettleMixedRules", alertstate="firing"})'
        eval_time: 15m
        exp_samples: [{value: 1}]
      - {expr: *MixedRules, eval_time: 14m, exp_samples: []}
