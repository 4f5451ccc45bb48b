apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: sapwood-query
spec:
  serviceName: sapwood-query-peers
  replicas: 3
  # A restarted pod has a new address. Its peers' caches of DNS get this long to learn it before the next pod stops.
  minReadySeconds: 60
  template:
    spec:
      containers:
        - name: service
          env:
            - name: POD_NAME
              valueFrom:
                fieldRef:
                  fieldPath: metadata.name
            - name: SAPWOOD_QUERY_COPIES
              value: "2"
            # Also the replica's identity, so a restart keeps its partitions.
            - name: SAPWOOD_QUERY_ADVERTISED_URL
              value: http://$(POD_NAME).sapwood-query-peers:8080
