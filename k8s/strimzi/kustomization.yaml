# The services with three brokers of their own, which they reach over TLS with SCRAM. Needs the Strimzi operator.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - ../base
  - kafka.yaml

patches:
  - path: pod.yaml
    target:
      kind: StatefulSet

configMapGenerator:
  - name: sapwood
    behavior: merge
    literals:
      - SAPWOOD_KAFKA_BOOTSTRAP_SERVERS=log-kafka-bootstrap:9093
      - SAPWOOD_KAFKA_SECURITY_PROTOCOL=SASL_SSL
      - SAPWOOD_KAFKA_SASL_MECHANISM=SCRAM-SHA-512
      - SAPWOOD_KAFKA_SSL_TRUSTSTORE_TYPE=PEM
      - SAPWOOD_KAFKA_SSL_TRUSTSTORE_LOCATION=/etc/sapwood/kafka/ca.crt
