apiVersion: v1
kind: Service
metadata:
  name: sapwood-ingest
spec:
  selector:
    app.kubernetes.io/name: sapwood-ingest
  ports:
    - {name: http, port: 8080, targetPort: http}
---
# It stores nothing. A name that outlasts a restart lets it settle its last Kafka transaction at once.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: sapwood-ingest
spec:
  serviceName: sapwood-ingest
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: sapwood-ingest
  template:
    metadata:
      labels:
        app.kubernetes.io/name: sapwood-ingest
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: sapwood-ingest
      containers:
        - name: service
          image: sapwood
          args: [ingest-service]
          resources:
            requests: {cpu: 500m, memory: 1536Mi}
            limits: {cpu: "4", memory: 1536Mi}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: sapwood-ingest
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: sapwood-ingest
