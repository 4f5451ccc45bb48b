# What the pods of all three services share. The name is ignored.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: any
spec:
  podManagementPolicy: Parallel
  template:
    metadata:
      labels:
        app.kubernetes.io/part-of: sapwood-database
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: service
          ports:
            - name: http
              containerPort: 8080
          env:
            - name: SAPWOOD_INGEST_INSTANCE_ID
              valueFrom:
                fieldRef:
                  fieldPath: metadata.name
            - name: SAPWOOD_LABELING_INSTANCE_ID
              valueFrom:
                fieldRef:
                  fieldPath: metadata.name
          envFrom:
            - configMapRef:
                name: sapwood
            # Kafka's credentials, as SAPWOOD_KAFKA_SASL_JAAS_CONFIG and the like.
            - secretRef:
                name: sapwood-kafka-client
                optional: true
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          startupProbe:
            httpGet: {path: /q/health/live, port: http}
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /q/health/live, port: http}
            timeoutSeconds: 10
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /q/health/ready, port: http}
            periodSeconds: 3
            timeoutSeconds: 5
          lifecycle:
            # Lets the pod leave its Service before it stops listening.
            preStop:
              exec:
                command: [sleep, "5"]
          volumeMounts:
            - {name: tokens, mountPath: /etc/sapwood/tokens, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tokens
          secret:
            secretName: sapwood-tokens
        - name: tmp
          emptyDir:
            sizeLimit: 256Mi
