# Small enough for 'rtlock check --exact'. Under fifo-spin, d misses only after several jobs of each task.
version: 1
time_unit: ms
platform: {processors: 2, cluster_size: 1}
scheduler: fp
tasks:
  - {name: a, period: 8, wcet: 2, cluster: 0, requests: [{resource: r, length: 1}]}
  - {name: b, period: 10, wcet: 3, cluster: 1, requests: [{resource: r, length: 1}]}
  - {name: c, period: 11, wcet: 3, cluster: 0, requests: [{resource: r, length: 2}]}
  - {name: d, period: 12, wcet: 4, cluster: 1, requests: [{resource: r, length: 2}]}
