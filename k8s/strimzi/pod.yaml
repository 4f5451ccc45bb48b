# Gives every service the secrets that Strimzi makes. The name is ignored.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: any
spec:
  template:
    spec:
      containers:
        - name: service
          env:
            - name: SAPWOOD_KAFKA_SASL_JAAS_CONFIG
              valueFrom:
                secretKeyRef:
                  name: sapwood-services
                  key: sasl.jaas.config
          volumeMounts:
            - {name: kafka-ca, mountPath: /etc/sapwood/kafka, readOnly: true}
      volumes:
        - name: kafka-ca
          secret:
            secretName: log-cluster-ca-cert
