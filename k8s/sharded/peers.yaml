# Gives each replica a name of its own, at which the others reach it also before it is ready.
apiVersion: v1
kind: Service
metadata:
  name: sapwood-query-peers
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: sapwood-query
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: sapwood-peers
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: sapwood-query
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: sapwood-query
      ports:
        - port: 8080
