# promtool test rules tests/*.yml
rule_files: [../alerts.yml]
evaluation_interval: 1m

tests:
  - name: The service is unreachable only when its last API is
    interval: 1m
    input_series:
      - series: up{job="majorant", instance="a"}
        values: 0x10
      - series: up{job="majorant", instance="b"}
        values: 1x4 0x5
      - series: up{job="node", instance="a"}
        values: 0x10
    alert_rule_test:
      - {eval_time: 6m, alertname: MajorantUnreachable, exp_alerts: []}
      - eval_time: 7m
        alertname: MajorantUnreachable
        exp_alerts:
          - exp_labels: {severity: critical, job: majorant}
            exp_annotations:
              summary: No API answers Prometheus, so no other alert can fire.
              runbook: Read the target's error in Prometheus. For 401, its token is revoked or Redis has lost its data, and needs the last backup. Otherwise check the APIs and Redis.

  - name: A restart of Redis passes, and an outage fires
    interval: 1m
    input_series:
      - series: majorant_redis_up{job="majorant", instance="a"}
        values: 1 0 1 0 0
    alert_rule_test:
      - {eval_time: 1m, alertname: MajorantRedisDown, exp_alerts: []}
      - eval_time: 4m
        alertname: MajorantRedisDown
        exp_alerts:
          - exp_labels: {severity: critical, job: majorant}
            exp_annotations:
              summary: Redis does not answer, so reports are refused.
              runbook: The workers' `Redis is unavailable` gives the cause. Free its disk if full, mend damaged files with `majorant repair`, and start it. APIs and workers reconnect by themselves.

  - name: A Redis that stops syncing fires after five minutes
    interval: 1m
    input_series:
      - series: majorant_redis_durable{job="majorant", instance="a"}
        values: 1x5 0x6
    alert_rule_test:
      - {eval_time: 10m, alertname: MajorantRedisNotDurable, exp_alerts: []}
      - eval_time: 11m
        alertname: MajorantRedisNotDurable
        exp_alerts:
          - exp_labels: {severity: warning, job: majorant}
            exp_annotations:
              summary: Redis could lose reports that were acknowledged.
              runbook: Set appendonly yes, appendfsync always, no-appendfsync-on-rewrite no and maxmemory-policy noeviction, and allow CONFIG GET.

  - name: No workers fires once for two APIs, and ends when one joins
    interval: 1m
    input_series:
      - series: majorant_workers{job="majorant", instance="a"}
        values: 2 0 0 1
      - series: majorant_workers{job="majorant", instance="b"}
        values: 2 0 0 1
    alert_rule_test:
      - {eval_time: 1m, alertname: MajorantNoWorkers, exp_alerts: []}
      - eval_time: 2m
        alertname: MajorantNoWorkers
        exp_alerts:
          - exp_labels: {severity: critical, job: majorant}
            exp_annotations:
              summary: No worker is alive. Reports are kept, but schedules do not change.
              runbook: Read the last worker's log and start one with `majorant worker`. It takes up the queue where it stopped.
      - {eval_time: 3m, alertname: MajorantNoWorkers, exp_alerts: []}

  - name: Replanning is behind only while there are workers to blame
    interval: 1m
    input_series:
      - series: majorant_oldest_job_age_seconds{job="majorant", instance="a"}
        values: 20x3 90x5
      - series: majorant_workers{job="majorant", instance="a"}
        values: 1x7 0x1
    alert_rule_test:
      - {eval_time: 5m, alertname: MajorantReplanningBehind, exp_alerts: []}
      - eval_time: 6m
        alertname: MajorantReplanningBehind
        exp_alerts:
          - exp_labels: {severity: warning, job: majorant}
            exp_annotations:
              summary: A report has waited 1m 30s for its schedule.
              runbook: If many plans wait, add workers. If one does, find it in GET /v1/plans by its queued writes, and search the workers' logs for it.
      - {eval_time: 8m, alertname: MajorantReplanningBehind, exp_alerts: []}

  - name: A verifier failure fires for an hour, and an old total on a new API does not
    interval: 1m
    input_series:
      - series: majorant_verifier_failures_total{job="majorant", instance="a"}
        values: 3x9 4x70
      - series: majorant_verifier_failures_total{job="majorant", instance="b"}
        values: _x4 3x5 4x70
    alert_rule_test:
      - {eval_time: 9m, alertname: MajorantVerifierFailed, exp_alerts: []}
      - eval_time: 10m
        alertname: MajorantVerifierFailed
        exp_alerts:
          - exp_labels: {severity: warning, job: majorant}
            exp_annotations:
              summary: The verifier refused a schedule, which was not published. This is a bug in Majorant.
              runbook: Search the workers' logs for `verifier refused`, and send a bug report with that line and the plan.
      - {eval_time: 75m, alertname: MajorantVerifierFailed, exp_alerts: []}

  - name: A new slip fires for a day, and an old or a small one does not
    interval: 1m
    input_series:
      - series: majorant_plan_slip_seconds{job="majorant", instance="a", plan="new"}
        values: 0x9 18000x1500
      - series: majorant_plan_slip_seconds{job="majorant", instance="a", plan="old"}
        values: 90000x1510
      - series: majorant_plan_slip_seconds{job="majorant", instance="a", plan="small"}
        values: 0x9 3600x1500
      - series: majorant_plan_slip_seconds{job="majorant", instance="a", plan="committed-again"}
        values: -90000x9 0x1500
    alert_rule_test:
      - {eval_time: 24m, alertname: MajorantFinishSlipping, exp_alerts: []}
      - eval_time: 25m
        alertname: MajorantFinishSlipping
        exp_alerts:
          - exp_labels: {severity: warning, job: majorant, plan: new}
            exp_annotations:
              summary: The finish of new has slipped by 5h 0m 0s within a day.
              runbook: Tell the planner. The plan's latest changes name the cause, and a what-if tries a remedy.
      - {eval_time: 25h, alertname: MajorantFinishSlipping, exp_alerts: []}

  - name: A site is silent after four hours, with dates or without
    interval: 1m
    input_series:
      - series: majorant_plan_report_age_seconds{job="majorant", instance="a", plan="undated"}
        values: 14400+60x10
      - series: majorant_plan_finish_seconds{job="majorant", instance="a", plan="undated"}
        values: 500x10
      - series: majorant_plan_report_age_seconds{job="majorant", instance="a", plan="working"}
        values: 14400+60x10
      - series: majorant_plan_finish_seconds{job="majorant", instance="a", plan="working"}
        values: 2000000000x10
      - series: majorant_plan_report_age_seconds{job="majorant", instance="a", plan="reporting"}
        values: 14400 14460 0+60x8
      - series: majorant_plan_finish_seconds{job="majorant", instance="a", plan="reporting"}
        values: 2000000000x10
    alert_rule_test:
      - {eval_time: 5m, alertname: MajorantSiteSilent, exp_alerts: []}
      - eval_time: 6m
        alertname: MajorantSiteSilent
        exp_alerts:
          - exp_labels: {severity: warning, job: majorant, plan: undated}
            exp_annotations:
              summary: Nothing has been reported on undated for 4h 6m 0s.
              runbook: Call the site, and check its link and its token. If the plan is no longer worked, delete it.
          - exp_labels: {severity: warning, job: majorant, plan: working}
            exp_annotations:
              summary: Nothing has been reported on working for 4h 6m 0s.
              runbook: Call the site, and check its link and its token. If the plan is no longer worked, delete it.
