# The first start needs passwords and tokens: see docs/deployment.md.
name: majorant

x-majorant: &majorant
  image: majorant:0.1.0
  pull_policy: never
  environment:
    MAJORANT_REDIS: redis://:${REDIS_PASSWORD:?set it in deploy/.env}@redis:6379/0
    MAJORANT_AUTH: required
    MAJORANT_THREADS: ${MAJORANT_THREADS:-2}
    MAJORANT_TIME_LIMIT: ${MAJORANT_TIME_LIMIT:-5}
    MAJORANT_WEBHOOK_ALLOW: ${MAJORANT_WEBHOOK_ALLOW:-}
  depends_on:
    redis: {condition: service_healthy}
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 20s
  restart: unless-stopped

services:
  redis:
    image: valkey/valkey:8.1-alpine
    command:
      - valkey-server
      - --requirepass
      - ${REDIS_PASSWORD:?set it in deploy/.env}
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      - --save
      - ""
      - --maxmemory
      - ${REDIS_MEMORY:-2gb}
      - --maxmemory-policy
      - noeviction
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in deploy/.env}
    healthcheck:
      test: [CMD-SHELL, valkey-cli ping | grep -q PONG]
      interval: 5s
      start_period: 5m
    volumes: [redis:/data]
    restart: unless-stopped

  api:
    <<: *majorant
    command: [api]
    ports: ["${LISTEN:-127.0.0.1:8000}:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/readyz')"]
      interval: 10s
      timeout: 5s
      start_period: 30s

  worker:
    <<: *majorant
    command: [worker]
    deploy:
      replicas: 2

  prometheus:
    image: prom/prometheus:v3.5.0
    volumes:
      - ./prometheus/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./prometheus/alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus
    secrets:
      - {source: majorant-token, target: /etc/prometheus/majorant-token}
    # It asks for no password, and shows every plan's figures.
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.1.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it in deploy/.env}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/majorant.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
    volumes:
      - ./grafana/datasource.yml:/etc/grafana/provisioning/datasources/majorant.yml:ro
      - ./grafana/provider.yml:/etc/grafana/provisioning/dashboards/majorant.yml:ro
      - ./grafana/majorant.json:/etc/grafana/dashboards/majorant.json:ro
      - grafana:/var/lib/grafana
    ports: ["127.0.0.1:3000:3000"]
    depends_on: [prometheus]
    restart: unless-stopped

secrets:
  majorant-token:
    file: secrets/majorant-token

volumes:
  redis:
  prometheus:
  grafana:
