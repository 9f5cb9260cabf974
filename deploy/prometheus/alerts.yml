# Every API shows the same series, so each rule takes their `max` and fires once. A job is one service: one Redis.
# In a runbook, words between backticks are a command or an event of the log.
groups:
  - name: majorant-service
    rules:
      - alert: MajorantUnreachable
        expr: max by (job) (up{job=~"majorant.*"}) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No API answers Prometheus, so no other alert can fire.
          runbook: Read the target's error in Prometheus. For 401, its token is revoked or Redis has lost its data, and needs the last backup. Otherwise check the APIs and Redis.

      - alert: MajorantRedisDown
        expr: max by (job) (majorant_redis_up) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Redis does not answer, so reports are refused.
          runbook: The workers' `Redis is unavailable` gives the cause. Free its disk if full, mend damaged files with `majorant repair`, and start it. APIs and workers reconnect by themselves.

      - alert: MajorantRedisRefusesWrites
        expr: max by (job) (majorant_redis_writable) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Redis answers but takes no writes, so reports are refused.
          runbook: /readyz and the workers' `Redis is unavailable` give the cause. If it is out of memory, raise maxmemory or delete a plan. If it is a replica, point its name at the primary.

      - alert: MajorantRedisFilling
        expr: max by (job) (majorant_redis_memory_bytes / majorant_redis_memory_limit_bytes) > 0.8
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Redis uses {{ $value | humanizePercentage }} of its memory.
          runbook: Raise maxmemory, delete finished plans, or lower MAJORANT_KEPT_REVISIONS and MAJORANT_KEPT_LOG_MEGABYTES.

      - alert: MajorantRedisNotDurable
        expr: min by (job) (majorant_redis_durable) == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Redis could lose reports that were acknowledged.
          runbook: Set appendonly yes, appendfsync always, no-appendfsync-on-rewrite no and maxmemory-policy noeviction, and allow CONFIG GET.

      - alert: MajorantWritesRefused
        expr: max by (job, status) (increase(majorant_refused_writes_total[5m])) > 0
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: Writes keep being refused with {{ $labels.status }}.
          runbook: The APIs log each as `request answered`, with its peer. For 503, see to Redis. For 429, slow that sender down, or add workers if writes are queued.

      - alert: MajorantServerErrors
        expr: |
          max by (job, status) (increase(majorant_server_errors_total{status="500"}[1h])) > 0
            or
          (max by (job, status) (increase(majorant_server_errors_total{status="503"}[5m])) > 0
            unless on (job) majorant_redis_writable == 0)
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Requests have been answered with {{ $labels.status }}.
          runbook: For 500, search the APIs' logs for `request failed`, and send a bug report with that line. For 503, check the link between each API and Redis.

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
          runbook: If many plans wait, add workers. If one does, find it in GET /v1/plans by its queued writes, and search the workers' logs for it.

      - alert: MajorantLaneStalled
        expr: max by (job, lane) (majorant_lane_wait_seconds{lane!="replan"}) > 300 and on (job) majorant_workers > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Work in the {{ $labels.lane }} lane has waited {{ $value | humanizeDuration }} for a worker.
          runbook: Search the logs for `lane died` and `task not sent`. If there are none, add workers.

      - alert: MajorantWorkersKeepDying
        expr: max by (job) (increase(majorant_lapsed_leases_total[15m])) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: Workers keep dying or freezing in mid-job, and others take their work over.
          runbook: "`work taken over` names the work, and `lane died`, `child died` or `job timed out` the cause. Status -9 is usually a lack of memory."

      - alert: MajorantWriteSetAside
        expr: max by (job) (increase(majorant_jobs_total{outcome="set_aside"}[1h])) > 0
        labels: {severity: critical}
        annotations:
          summary: A write was acknowledged and then set aside, so the schedule lacks it. This is a bug in Majorant.
          runbook: "`write set aside` names its plan, job and reporter. Tell the planner, and send a bug report with any `job failed` or `verifier refused` of that job."

      - alert: MajorantSearchAbandoned
        expr: max by (job) (increase(majorant_searches_total{outcome="abandoned"}[1h])) > 0
        labels: {severity: warning}
        annotations:
          summary: A search failed, so a schedule is valid but may be poor. This is a bug in Majorant.
          runbook: "`search abandoned` names the plan. Send a bug report with it, and any `search failed` before it."

      - alert: MajorantVerifierFailed
        expr: max by (job) (increase(majorant_verifier_failures_total[1h])) > 0
        labels: {severity: warning}
        annotations:
          summary: The verifier refused a schedule, which was not published. This is a bug in Majorant.
          runbook: Search the workers' logs for `verifier refused`, and send a bug report with that line and the plan.

      - alert: MajorantBackupOld
        expr: max by (job) (majorant_backup_age_seconds) > 26 * 3600 and on (job) majorant_plan_revision
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: No backup has been made for {{ $value | humanizeDuration }}.
          runbook: Search the log for `backup failed`. If nothing makes backups, use `majorant serve --backups DIR`, or run `majorant backup` every day.

  - name: majorant-sites
    rules:
      - alert: MajorantWebhookFailing
        expr: max by (job, plan) (majorant_plan_failing_webhooks) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: A webhook of {{ $labels.plan }} is failing, so another system has an old schedule.
          runbook: "`webhook failed` and GET /v1/plans/ID/webhooks give the error. Mend the receiver, and it catches up by itself, or remove the webhook."

      # Against the last day, not the first schedule: an old slip that has been accepted must not fire for ever.
      # Time ahead of the baseline is left out, or committing again would look like a slip.
      - alert: MajorantFinishSlipping
        expr: |
          max by (job, plan) (majorant_plan_slip_seconds)
            - clamp_min(min by (job, plan) (min_over_time(majorant_plan_slip_seconds[1d])), 0) > 4 * 3600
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
