apiVersion: v1
kind: Service
metadata:
  name: sapwood-query
spec:
  # A client that stays with one replica reads its own writes without passing tokens.
  sessionAffinity: ClientIP
  selector:
    app.kubernetes.io/name: sapwood-query
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: sapwood-query
spec:
  serviceName: sapwood-query
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: sapwood-query
  template:
    metadata:
      labels:
        app.kubernetes.io/name: sapwood-query
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: sapwood-query
      containers:
        - name: service
          image: sapwood
          args: [query-service]
          resources:
            # The page cache that holds the columns counts too: allow 2Gi and the size of the segments.
            requests: {cpu: "1", memory: 3Gi}
            limits: {cpu: "4", memory: 3Gi}
          volumeMounts:
            - {name: store, mountPath: /data}
  volumeClaimTemplates:
    - metadata:
        name: store
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 100Gi
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: sapwood-query
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: sapwood-query
