# Two of each service, for a Kafka that is already there. docs/kubernetes.md has the steps.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - ingest.yaml
  - labeling.yaml
  - query.yaml
  - network-policy.yaml

patches:
  - path: pod.yaml
    target:
      kind: StatefulSet

images:
  - name: sapwood
    newTag: 0.1.0

configMapGenerator:
  - name: sapwood
    literals:
      - SAPWOOD_KAFKA_BOOTSTRAP_SERVERS=kafka:9092
      - SAPWOOD_KAFKA_REPLICATION_FACTOR=3
      - SAPWOOD_ACCESS_TOKENS_FILE=/etc/sapwood/tokens/tokens
      - SAPWOOD_QUERY_INGEST_URL=http://sapwood-ingest:8080
