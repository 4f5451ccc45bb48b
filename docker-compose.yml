# Kafka and the three services on one machine, at http://127.0.0.1:8080. docs/operations.md says how to add tokens.
x-service: &service
  build: .
  restart: unless-stopped
  mem_limit: 2g
  stop_grace_period: 40s
  depends_on:
    kafka:
      condition: service_healthy
  healthcheck:
    test:
      - CMD
      - bash
      - -c
      - exec 3<>/dev/tcp/127.0.0.1/8080 && printf 'GET /q/health/ready HTTP/1.0\r\n\r\n' >&3 && head -n 1 <&3 | grep -q ' 200 '
    interval: 5s
    start_period: 5m

x-settings: &settings
  SAPWOOD_KAFKA_BOOTSTRAP_SERVERS: kafka:9092
  # The services listen on the network of the containers, and only the query service's port leaves it, to loopback.
  SAPWOOD_ACCESS_INSECURE: "true"
  SAPWOOD_ACCESS_HOSTS: ingest,labeling,query

services:
  kafka:
    image: apache/kafka:4.1.2
    restart: unless-stopped
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      # With one broker, only the disk makes a write durable.
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: 1
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "localhost:9092"]
      interval: 10s
      timeout: 20s
      start_period: 2m

  ingest:
    <<: *service
    command: [ingest-service]
    environment: *settings

  labeling:
    <<: *service
    command: [labeling-service]
    environment: *settings
    volumes:
      - labeling:/data

  query:
    <<: *service
    command: [query-service]
    environment:
      <<: *settings
      SAPWOOD_QUERY_INGEST_URL: http://ingest:8080
    ports:
      - 127.0.0.1:8080:8080
    volumes:
      - query:/data

volumes:
  kafka:
  labeling:
  query:
