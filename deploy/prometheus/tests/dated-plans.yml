# promtool's clock starts in 1970, so these step by ten years to reach real dates. 40y is 1261440000.
rule_files: [../alerts.yml]
evaluation_interval: 10y

tests:
  - name: A plan is silent if it had work left at its last report, even once its finish has passed
    interval: 10y
    input_series:
      - series: majorant_plan_report_age_seconds{job="majorant", plan="ended"}
        values: 86400x4
      - series: majorant_plan_finish_seconds{job="majorant", plan="ended"}
        values: 1261350000x4
      - series: majorant_plan_report_age_seconds{job="majorant", plan="overdue"}
        values: 86400x4
      - series: majorant_plan_finish_seconds{job="majorant", plan="overdue"}
        values: 1261430000x4
    promql_expr_test:
      - expr: count by (alertname, plan) (ALERTS{alertstate="firing"})
        eval_time: 40y
        exp_samples:
          - {labels: '{alertname="MajorantSiteSilent", plan="overdue"}', value: 1}
