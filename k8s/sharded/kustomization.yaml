# Three query replicas that share the partitions, with two copies of each. docs/kubernetes.md has the steps.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - ../base
  - peers.yaml

patches:
  - path: query.yaml
