apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: majorant
resources:
  - redis.yaml
  - api.yaml
  - worker.yaml
  # Needs KEDA. Without it, leave this out and use `kubectl scale`.
  - autoscaling.yaml
images:
  # Add newName, to say where the cluster pulls it from.
  - name: majorant
    newTag: 0.1.0
configMapGenerator:
  # Any setting of docs/operations.md. A change here rolls the pods.
  - name: settings
    literals:
      - MAJORANT_AUTH=required
      - MAJORANT_THREADS=2
      - MAJORANT_TIME_LIMIT=5
