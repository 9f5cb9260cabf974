# A worker has no port to probe. It restarts a process of its own that dies or hangs, and the plans of a
# frozen worker go to the others when its leases run out.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
spec:
  # Longer than a worker waits for Redis, so that one that cannot start holds up the rollout.
  minReadySeconds: 15
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {app: majorant, role: worker}
  template:
    metadata:
      labels: {app: majorant, role: worker}
    spec:
      automountServiceAccountToken: false
      # A Service named majorant would otherwise set MAJORANT_PORT.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      volumes:
        - {name: tmp, emptyDir: {}}
      containers:
        - name: worker
          image: majorant
          args: [worker]
          envFrom:
            - configMapRef: {name: settings}
          env:
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: redis, key: password}
            - name: MAJORANT_REDIS
              value: redis://:$(REDIS_PASSWORD)@redis:6379/0
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          resources:
            # As many CPUs as MAJORANT_THREADS. A CPU limit would throttle repairs along with the search.
            requests: {cpu: "2", memory: 1Gi}
            limits: {memory: 4Gi}
