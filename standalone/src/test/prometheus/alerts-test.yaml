# For `promtool test rules`. In the namespace `well` each state passes, or stays under its limit. In `ill` it lasts.
rule_files:
  - ../../../../k8s/alerts.yaml

tests:
  - interval: 1m
    input_series:
      - series: 'sapwood_labeler_standstill_seconds{namespace="ill", partition="2"}'
        values: 0+60x30
      - series: 'sapwood_labeler_standstill_seconds{namespace="well", partition="2"}'
        values: 0x28 60 120
      - series: 'sapwood_partitions_unserved{namespace="ill"}'
        values: 2x30
      - series: 'sapwood_partitions_unserved{namespace="well"}'
        values: 0x29 2
      - series: 'sapwood_partitions_underreplicated{namespace="ill"}'
        values: 3x30
      - series: 'sapwood_partitions_underreplicated{namespace="well"}'
        values: 0x20 3x9
      - series: 'sapwood_request_seconds_count{namespace="ill", status="507"}'
        values: 0+1x30
      - series: 'sapwood_request_seconds_count{namespace="well", status="507"}'
        values: 0+1x10 10x19
      - series: 'kubelet_volume_stats_available_bytes{namespace="ill", persistentvolumeclaim="store-sapwood-query-0"}'
        values: 10x30
      - series: 'kubelet_volume_stats_available_bytes{namespace="well", persistentvolumeclaim="store-sapwood-query-0"}'
        values: 20x30
      - series: 'kubelet_volume_stats_capacity_bytes{namespace="ill", persistentvolumeclaim="store-sapwood-query-0"}'
        values: 100x30
      - series: 'kubelet_volume_stats_capacity_bytes{namespace="well", persistentvolumeclaim="store-sapwood-query-0"}'
        values: 100x30
      - series: 'sapwood_ingest_partitions_away{namespace="ill"}'
        values: 4x30
      - series: 'sapwood_ingest_partitions_away{namespace="well"}'
        values: 0x29 4
      - series: 'up{namespace="ill", job="sapwood"}'
        values: 0x30
      - series: 'up{namespace="well", job="sapwood"}'
        values: 1x27 0x2
      - series: 'sapwood_labeler_lag_events{namespace="ill", partition="2"}'
        values: 20000x30
      - series: 'sapwood_labeler_lag_events{namespace="well", partition="2"}'
        values: 0x20 20000x9
      - series: 'sapwood_replica_lag_records{namespace="ill"}'
        values: 20000x30
      - series: 'sapwood_replica_lag_records{namespace="well"}'
        values: 0x25 20000x4
      - series: 'sapwood_mirror_lag_seconds{namespace="ill"}'
        values: 0+60x30
      - series: 'sapwood_mirror_lag_seconds{namespace="well"}'
        values: 30x30
      - series: 'sapwood_request_seconds_count{namespace="well", status="200"}'
        values: 0+100x30
      - series: 'up{namespace="well", job="another"}'
        values: 0x30
    promql_expr_test:
      - expr: count by (namespace, alertname) (ALERTS{alertstate="firing"})
        eval_time: 30m
        exp_samples:
          - {labels: '{namespace="ill", alertname="SapwoodPartitionStalled"}', value: 1}
          - {labels: '{namespace="ill", alertname="SapwoodPartitionsUnserved"}', value: 1}
          - {labels: '{namespace="ill", alertname="SapwoodPartitionsUnderreplicated"}', value: 1}
          - {labels: '{namespace="ill", alertname="SapwoodDiskFull"}', value: 1}
          - {labels: '{namespace="ill", alertname="SapwoodDiskNearlyFull"}', value: 1}
          - {labels: '{namespace="ill", alertname="SapwoodKafkaAway"}', value: 1}
          - {labels: '{namespace="ill", alertname="SapwoodServiceDown"}', value: 1}
          - {labels: '{namespace="ill", alertname="SapwoodLabelerBehind"}', value: 1}
          - {labels: '{namespace="ill", alertname="SapwoodReplicaBehind"}', value: 1}
          - {labels: '{namespace="ill", alertname="SapwoodMirrorBehind"}', value: 1}
