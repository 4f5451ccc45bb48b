apiVersion: kafka.strimzi.io/v1
kind: KafkaNodePool
metadata:
  name: brokers
  labels:
    strimzi.io/cluster: log
spec:
  replicas: 3
  roles: [controller, broker]
  resources:
    requests: {cpu: "1", memory: 4Gi}
    limits: {memory: 4Gi}
  storage:
    type: persistent-claim
    size: 100Gi
    deleteClaim: false
  template:
    pod:
      # Brokers do not sync each write, so no two may share a power supply.
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels:
                  strimzi.io/name: log-kafka
---
apiVersion: kafka.strimzi.io/v1
kind: Kafka
metadata:
  name: log
spec:
  kafka:
    listeners:
      - name: tls
        port: 9093
        type: internal
        tls: true
        authentication:
          type: scram-sha-512
        networkPolicyPeers:
          - podSelector:
              matchLabels:
                app.kubernetes.io/part-of: sapwood-database
          - namespaceSelector: {}
            podSelector:
              matchLabels:
                sapwood-client: "true"
    authorization:
      type: simple
    config:
      auto.create.topics.enable: false
      default.replication.factor: 3
      min.insync.replicas: 2
      offsets.topic.replication.factor: 3
      transaction.state.log.replication.factor: 3
      transaction.state.log.min.isr: 2
  entityOperator:
    userOperator: {}
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaUser
metadata:
  name: sapwood-services
  labels:
    strimzi.io/cluster: log
spec:
  authentication:
    type: scram-sha-512
  authorization:
    type: simple
    acls:
      - resource: {type: topic, name: sapwood., patternType: prefix}
        operations: [Create, Describe, DescribeConfigs, Read, Write, Delete]
      - resource: {type: topic, name: sapwood.label-changes}
        operations: [AlterConfigs]
      - resource: {type: topic, name: sapwood.catalog}
        operations: [AlterConfigs]
      - resource: {type: cluster}
        operations: [Describe]
      - resource: {type: group, name: sapwood-, patternType: prefix}
        operations: [Read]
      - resource: {type: transactionalId, name: sapwood-, patternType: prefix}
        operations: [Write]
