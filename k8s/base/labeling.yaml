apiVersion: v1
kind: Service
metadata:
  name: sapwood-labeling
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: sapwood-labeling
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: sapwood-labeling
spec:
  serviceName: sapwood-labeling
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: sapwood-labeling
  template:
    metadata:
      labels:
        app.kubernetes.io/name: sapwood-labeling
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: sapwood-labeling
      containers:
        - name: service
          image: sapwood
          args: [labeling-service]
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {cpu: "4", memory: 2Gi}
          volumeMounts:
            - {name: store, mountPath: /data}
  volumeClaimTemplates:
    - metadata:
        name: store
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 50Gi
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: sapwood-labeling
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: sapwood-labeling
