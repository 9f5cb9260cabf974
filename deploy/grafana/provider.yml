apiVersion: 1
providers:
  - name: Majorant
    type: file
    options:
      path: /etc/grafana/dashboards
