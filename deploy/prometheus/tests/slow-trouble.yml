rule_files: [../alerts.yml]
evaluation_interval: 1m

tests:
  - name: A failover passes, and a full Redis fires
    interval: 1m
    input_series:
      - series: majorant_redis_writable{job="majorant"}
        values: 1 0 1 0 0
    alert_rule_test:
      - {eval_time: 1m, alertname: MajorantRedisRefusesWrites, exp_alerts: []}
      - eval_time: 4m
        alertname: MajorantRedisRefusesWrites
        exp_alerts:
          - exp_labels: {severity: critical, job: majorant}
            exp_annotations:
              summary: Redis answers but takes no writes, so reports are refused.
              runbook: /readyz and the workers' `Redis is unavailable` give the cause. If it is out of memory, raise maxmemory or delete a plan. If it is a replica, point its name at the primary.

  - name: Memory fires well before it runs out
    interval: 1m
    input_series:
      - series: majorant_redis_memory_bytes{job="majorant"}
        values: 70x19 90x20
      - series: majorant_redis_memory_limit_bytes{job="majorant"}
        values: 100x40
    alert_rule_test:
      - {eval_time: 34m, alertname: MajorantRedisFilling, exp_alerts: []}
      - eval_time: 35m
        alertname: MajorantRedisFilling
        exp_alerts:
          - exp_labels: {severity: warning, job: majorant}
            exp_annotations:
              summary: Redis uses 90% of its memory.
              runbook: Raise maxmemory, delete finished plans, or lower MAJORANT_KEPT_REVISIONS and MAJORANT_KEPT_LOG_MEGABYTES.

  - name: The writes refused during a restart pass, and steady ones fire
    interval: 1m
    input_series:
      - series: majorant_refused_writes_total{job="majorant", status="503"}
        values: 0 40x20 41+1x20
    alert_rule_test:
      - {eval_time: 11m, alertname: MajorantWritesRefused, exp_alerts: []}
      - {eval_time: 31m, alertname: MajorantWritesRefused, exp_alerts: []}
      - eval_time: 32m
        alertname: MajorantWritesRefused
        exp_alerts:
          - exp_labels: {severity: critical, job: majorant, status: "503"}
            exp_annotations:
              summary: Writes keep being refused with 503.
              runbook: The APIs log each as `request answered`, with its peer. For 503, see to Redis. For 429, slow that sender down, or add workers if writes are queued.

  - name: One 500 fires, and the 503s of a full Redis are left to its own alert
    interval: 1m
    input_series:
      - series: majorant_server_errors_total{job="majorant", status="500"}
        values: 0x19 1x20
      - series: majorant_server_errors_total{job="majorant", status="503"}
        values: 0+1x40
      - series: majorant_redis_writable{job="majorant"}
        values: 0x40
    alert_rule_test:
      - {eval_time: 29m, alertname: MajorantServerErrors, exp_alerts: []}
      - eval_time: 30m
        alertname: MajorantServerErrors
        exp_alerts:
          - exp_labels: {severity: warning, job: majorant, status: "500"}
            exp_annotations:
              summary: Requests have been answered with 500.
              runbook: For 500, search the APIs' logs for `request failed`, and send a bug report with that line. For 503, check the link between each API and Redis.

  - name: Steady 503s from a Redis that looks well fire
    interval: 1m
    input_series:
      - series: majorant_server_errors_total{job="majorant", status="503"}
        values: 0+1x20
      - series: majorant_redis_writable{job="majorant"}
        values: 1x20
    alert_rule_test:
      - {eval_time: 10m, alertname: MajorantServerErrors, exp_alerts: []}
      - eval_time: 11m
        alertname: MajorantServerErrors
        exp_alerts:
          - exp_labels: {severity: warning, job: majorant, status: "503"}
            exp_annotations:
              summary: Requests have been answered with 503.
              runbook: For 500, search the APIs' logs for `request failed`, and send a bug report with that line. For 503, check the link between each API and Redis.

  - name: A lane is stalled only while there are workers to blame
    interval: 1m
    input_series:
      - series: majorant_lane_wait_seconds{job="majorant", lane="webhook"}
        values: 600x20
      - series: majorant_workers{job="majorant"}
        values: 0x9 1x10
    alert_rule_test:
      - {eval_time: 14m, alertname: MajorantLaneStalled, exp_alerts: []}
      - eval_time: 15m
        alertname: MajorantLaneStalled
        exp_alerts:
          - exp_labels: {severity: warning, job: majorant, lane: webhook}
            exp_annotations:
              summary: Work in the webhook lane has waited 10m 0s for a worker.
              runbook: Search the logs for `lane died` and `task not sent`. If there are none, add workers.

  - name: One killed worker passes, and one every ten minutes fires
    interval: 1m
    input_series:
      - series: majorant_lapsed_leases_total{job="majorant"}
        values: 0 5x38 6x9 7x9 8x9 9x9
    alert_rule_test:
      - {eval_time: 31m, alertname: MajorantWorkersKeepDying, exp_alerts: []}
      - {eval_time: 69m, alertname: MajorantWorkersKeepDying, exp_alerts: []}
      - eval_time: 70m
        alertname: MajorantWorkersKeepDying
        exp_alerts:
          - exp_labels: {severity: warning, job: majorant}
            exp_annotations:
              summary: Workers keep dying or freezing in mid-job, and others take their work over.
              runbook: "`work taken over` names the work, and `lane died`, `child died` or `job timed out` the cause. Status -9 is usually a lack of memory."

  - name: A write set aside fires for an hour
    interval: 1m
    input_series:
      - series: majorant_jobs_total{job="majorant", outcome="set_aside"}
        values: 0x4 1x70
      - series: majorant_jobs_total{job="majorant", outcome="rejected"}
        values: 0+1x75
    alert_rule_test:
      - {eval_time: 4m, alertname: MajorantWriteSetAside, exp_alerts: []}
      - {eval_time: 70m, alertname: MajorantWriteSetAside, exp_alerts: []}
      - eval_time: 5m
        alertname: MajorantWriteSetAside
        exp_alerts:
          - exp_labels: {severity: critical, job: majorant}
            exp_annotations:
              summary: A write was acknowledged and then set aside, so the schedule lacks it. This is a bug in Majorant.
              runbook: "`write set aside` names its plan, job and reporter. Tell the planner, and send a bug report with any `job failed` or `verifier refused` of that job."

  - name: An abandoned search fires for an hour
    interval: 1m
    input_series:
      - series: majorant_searches_total{job="majorant", outcome="abandoned"}
        values: 0x4 1x70
    alert_rule_test:
      - {eval_time: 4m, alertname: MajorantSearchAbandoned, exp_alerts: []}
      - {eval_time: 70m, alertname: MajorantSearchAbandoned, exp_alerts: []}
      - eval_time: 5m
        alertname: MajorantSearchAbandoned
        exp_alerts:
          - exp_labels: {severity: warning, job: majorant}
            exp_annotations:
              summary: A search failed, so a schedule is valid but may be poor. This is a bug in Majorant.
              runbook: "`search abandoned` names the plan. Send a bug report with it, and any `search failed` before it."

  - name: An old backup fires only once there is a plan to lose
    interval: 1m
    input_series:
      - series: majorant_backup_age_seconds{job="majorant"}
        values: 172800x140
      - series: majorant_plan_revision{job="majorant", plan="p"}
        values: _x70 1x70
    alert_rule_test:
      - {eval_time: 129m, alertname: MajorantBackupOld, exp_alerts: []}
      - eval_time: 130m
        alertname: MajorantBackupOld
        exp_alerts:
          - exp_labels: {severity: warning, job: majorant}
            exp_annotations:
              summary: No backup has been made for 2d 0h 0m 0s.
              runbook: Search the log for `backup failed`. If nothing makes backups, use `majorant serve --backups DIR`, or run `majorant backup` every day.

  - name: A receiver's restart passes, and its outage fires
    interval: 1m
    input_series:
      - series: majorant_plan_failing_webhooks{job="majorant", plan="p"}
        values: 1x9 0 1x20
    alert_rule_test:
      - {eval_time: 9m, alertname: MajorantWebhookFailing, exp_alerts: []}
      - {eval_time: 25m, alertname: MajorantWebhookFailing, exp_alerts: []}
      - eval_time: 26m
        alertname: MajorantWebhookFailing
        exp_alerts:
          - exp_labels: {severity: warning, job: majorant, plan: p}
            exp_annotations:
              summary: A webhook of p is failing, so another system has an old schedule.
              runbook: "`webhook failed` and GET /v1/plans/ID/webhooks give the error. Mend the receiver, and it catches up by itself, or remove the webhook."
