# Takes seconds. docs/campaigns.md describes every key.
version: 2
name: quick
seed: 1
sets: 100
generator:
  cluster_size: 1
  tasks_per_processor: 3
  utilization_per_processor: 0.6
  periods: automotive
  sensitive_per_processor: 0.5
  resources: 6
  group_size: 3
  requests: 2
grid:
  processors: [4, 8]
  longest_section: {from: 100us, to: 1500us, step: 100us}
protocols: [fifo-spin, omip, ca-rnlp, gipp]
