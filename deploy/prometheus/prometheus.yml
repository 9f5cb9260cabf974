global:
  scrape_interval: 15s
  # An API waits 10 seconds for a Redis that hangs, before it says so.
  scrape_timeout: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: majorant
    authorization:
      # majorant token create prometheus --role read
      credentials_file: majorant-token
    static_configs:
      # Every API shows the totals of the whole service, so one address in front of them all is enough.
      - targets: [api:8000]
