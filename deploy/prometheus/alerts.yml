# Every API shows the same series, so each rule takes their `max` and fires once. A job is one service: one Redis.
groups:
  - name: majorant-service
    rules:
      - alert: MajorantUnreachable
        expr: max by (job) (up{job=~"majorant.*"}) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No API answers Prometheus, so no other alert can fire.
          runbook: Read the target's error in Prometheus. For 401, renew its token; otherwise check the APIs and Redis.

      - alert: MajorantRedisDown
        expr: max by (job) (majorant_redis_up) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Redis does not answer, so reports are refused.
          runbook: Read Redis's log, free its disk if full, and start it. APIs and workers reconnect by themselves.

      - alert: MajorantRedisNotDurable
        expr: min by (job) (majorant_redis_durable) == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Redis could lose reports that were acknowledged.
          runbook: Set appendonly yes, appendfsync always, no-appendfsync-on-rewrite no and maxmemory-policy noeviction, and allow CONFIG GET.

      - alert: MajorantNoWorkers
        expr: max by (job) (majorant_workers) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: No worker is alive. Reports are kept, but schedules do not change.
          runbook: Read the last worker's log and start one with `majorant worker`. It takes up the queue where it stopped.

      - alert: MajorantReplanningBehind
        expr: max by (job) (majorant_oldest_job_age_seconds) > 30 and max by (job) (majorant_workers) > 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: A report has waited {{ $value | humanizeDuration }} for its schedule.
          runbook: If many plans wait, add workers. If one does, find it by `queued` in GET /v1/plans and search the workers' logs for it.

      - alert: MajorantVerifierFailed
        expr: max by (job) (increase(majorant_verifier_failures_total[1h])) > 0
        labels: {severity: warning}
        annotations:
          summary: The verifier refused a schedule, which was not published. This is a bug in Majorant.
          runbook: Search the workers' logs for `verifier refused`, and send a bug report with that line and the plan.

  - name: majorant-sites
    rules:
      # Against the last day, not the first schedule: an old slip that has been accepted must not fire for ever.
      - alert: MajorantFinishSlipping
        expr: |
          max by (job, plan) (majorant_plan_slip_seconds)
            - min by (job, plan) (min_over_time(majorant_plan_slip_seconds[1d])) > 4 * 3600
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: The finish of {{ $labels.plan }} has slipped by {{ $value | humanizeDuration }} within a day.
          runbook: Tell the planner. The plan's latest changes name the cause, and a what-if tries a remedy.

      # Not a plan whose work had ended by its last report. A finish under 1e9 belongs to a plan without dates.
      - alert: MajorantSiteSilent
        expr: |
          min by (job, plan) (majorant_plan_report_age_seconds) > 4 * 3600
            unless on (job, plan)
          (majorant_plan_finish_seconds > 1e9) <= time() - majorant_plan_report_age_seconds
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Nothing has been reported on {{ $labels.plan }} for {{ $value | humanizeDuration }}.
          runbook: Call the site, and check its link and its token. If the plan is no longer worked, delete it.
