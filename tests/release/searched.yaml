version: 1
sets: 2
generator: {processors: 2, cluster_size: 1, scheduler: rm, tasks: 4, periods: 5ms..40ms, resources: 2, requests: 2, longest_section: 400us}
grid: {utilization: [0.5, 1.6]}
protocols: [fifo-spin, omip, fmlp-plus, mpcp, msrp, {protocol: mcs, bound: coarse}]
measure: [tightness, blocking]
budget: 100
