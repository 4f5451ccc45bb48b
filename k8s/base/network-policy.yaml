# Nothing reaches a service but the query service's writes, and pods that are labelled as clients or as monitoring.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: sapwood-monitoring
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/part-of: sapwood-database
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector: {}
          podSelector:
            matchLabels:
              sapwood-monitoring: "true"
      ports:
        - port: 8080
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: sapwood-clients
spec:
  podSelector:
    matchExpressions:
      - {key: app.kubernetes.io/name, operator: In, values: [sapwood-query, sapwood-ingest]}
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector: {}
          podSelector:
            matchLabels:
              sapwood-client: "true"
      ports:
        - port: 8080
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: sapwood-writes
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: sapwood-ingest
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: sapwood-query
      ports:
        - port: 8080
