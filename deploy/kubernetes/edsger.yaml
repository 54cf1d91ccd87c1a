# Three replicas. docs/deploy.md says which secret and which volume they expect.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: edsger
spec:
  replicas: 3
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {app: edsger}
  template:
    metadata:
      labels: {app: edsger}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "5000"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # More than --drain-delay and --drain-timeout together.
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app: edsger}
      containers:
        - name: edsger
          image: registry.example/edsger:0.2.0  # where you pushed deploy/Dockerfile's image
          # The delay lets the Service drop a pod before the pod stops listening.
          args: [serve, /data/region.edsger, --threads=2, --drain-delay=5, --drain-timeout=20]
          env:
            - {name: EDSGER_LOG_FORMAT, value: json}
            - name: EDSGER_TOKEN
              valueFrom:
                secretKeyRef: {name: edsger, key: token}
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: edsger, key: redis-password}
            - name: EDSGER_STATE
              value: redis://:$(REDIS_PASSWORD)@edsger-redis:6379/0
          ports:
            - {name: http, containerPort: 5000}
          startupProbe:
            tcpSocket: {port: http}
            periodSeconds: 2
            failureThreshold: 150
          # It stays 200 without Redis, so that reads go on.
          readinessProbe:
            httpGet: {path: /health, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
          livenessProbe:
            httpGet: {path: /health, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests: {cpu: "2", memory: 512Mi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data, readOnly: true}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: edsger-data, readOnly: true}
---
apiVersion: v1
kind: Service
metadata:
  name: edsger
spec:
  selector: {app: edsger}
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: edsger
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: edsger}
