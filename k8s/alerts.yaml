# The states that need a person. The rules expect the job `sapwood`, and the labels `namespace` and `pod`.
groups:
  - name: sapwood
    rules:
      - alert: SapwoodPartitionStalled
        expr: sapwood_labeler_standstill_seconds > 60
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Writes to partition {{ $labels.partition }} wait, as {{ $labels.pod }} does not get on with it.
          action: The labeler's /q/health/ready names the cause. Mend it, or skip the write with `sapwood partitions --skip`.

      - alert: SapwoodPartitionsUnserved
        expr: max by (namespace) (sapwood_partitions_unserved) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Reads get a 503, as no replica serves {{ $value }} of the partitions.
          action: Bring back the replicas that are down, or wait until the others have copied their partitions.

      # A restart, and the copying after a failover, should be over by then.
      - alert: SapwoodPartitionsUnderreplicated
        expr: max by (namespace) (sapwood_partitions_underreplicated) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: There are too few copies of {{ $value }} of the partitions.
          action: See that at least sapwood.query.copies replicas run, and that they have room.

      - alert: SapwoodDiskFull
        expr: sum by (namespace) (increase(sapwood_request_seconds_count{status="507"}[5m])) > 0
        labels: {severity: critical}
        annotations:
          summary: Writes are refused, as the disk of a labeler or a broker is down to its reserve.
          action: The refusal names the disk. Enlarge it or delete data, and writes resume by themselves.

      # The kubelet's figures, which also cover the replicas. A full disk of theirs refuses no write.
      - alert: SapwoodDiskNearlyFull
        expr: >-
          kubelet_volume_stats_available_bytes{persistentvolumeclaim=~"store-sapwood-.*"}
          / kubelet_volume_stats_capacity_bytes < 0.15
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The volume {{ $labels.persistentvolumeclaim }} has {{ $value | humanizePercentage }} free.
          action: Enlarge the volume, delete data, or add replicas if they share the partitions.

      - alert: SapwoodKafkaAway
        expr: max by (namespace) (sapwood_ingest_partitions_away) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Writes get a 503, as Kafka does not answer for {{ $value }} of the partitions.
          action: Look at the brokers. Reads go on meanwhile.

      - alert: SapwoodServiceDown
        expr: up{job="sapwood"} == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pod }} does not answer."
          action: Read its log. A service that refuses to start says why, as when a topic was deleted or changed.

      - alert: SapwoodLabelerBehind
        expr: sapwood_labeler_lag_events > 10000
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pod }} has {{ $value }} events of partition {{ $labels.partition }} waiting."
          action: Give the labelers more processor time, add one, or slow the writers.

      # After 10 minutes it may meet compacted records, and then shows nothing new until it has read them all.
      - alert: SapwoodReplicaBehind
        expr: sapwood_replica_lag_records > 10000
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pod }} has {{ $value }} changes yet to read."
          action: Unless it is rebuilding its store, give it more processor time or a faster disk.

      - alert: SapwoodMirrorBehind
        expr: sapwood_mirror_lag_seconds > 600
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The SQL mirror of {{ $labels.pod }} is {{ $value | humanizeDuration }} behind.
          action: The replica's log says if the database is away. Otherwise the mirror is catching up with a large load.
