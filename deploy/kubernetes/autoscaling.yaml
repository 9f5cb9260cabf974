apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: worker
spec:
  scaleTargetRef: {name: worker}
  # Never 0: workers also keep the wall clock and retry webhooks.
  minReplicaCount: 2
  maxReplicaCount: 10
  # Each threshold is for one worker, and the trigger that asks for most wins.
  triggers:
    - type: prometheus
      name: queued-writes
      metadata:
        serverAddress: &prometheus http://prometheus.monitoring.svc:9090
        query: max(avg_over_time(majorant_queue_depth{job="majorant"}[1m]))
        threshold: "20"
        ignoreNullValues: "false"
    # Repairs are quick, so a short queue can hide searches that are getting little time.
    - type: prometheus
      name: waiting-searches
      metadata:
        serverAddress: *prometheus
        query: max(avg_over_time(majorant_lane_backlog{job="majorant", lane="search"}[2m]))
        threshold: "2"
        ignoreNullValues: "false"
