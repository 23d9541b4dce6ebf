# Every key that version 2 adds.
version: 2
time_unit: us
platform:
  processors: 2
  overheads: {context_switch: 2, release: 1, migration: 5}
scheduler: fp
ties: fifo
tasks:
  - name: control
    period: 10ms
    priority: 1
    jitter: 300
    preemptive: cooperative
    distribution: {kind: normal, mean: 120, deviation: 10}
    body:
      - run: [80, 100]
      - suspend: 2ms
      - yield
      - run: 50
  - name: camera
    period: 40ms
    priority: 1
    preemptive: false
    wcet: 900
    bcet: 400
    suspension: 3ms
    suspensions: 2
    distribution: {kind: histogram, bins: [{up_to: 500, weight: 3}, {up_to: 900, weight: 0.5}]}
  - {name: start, once: true, priority: 2, deadline: 50ms, wcet: 1ms, distribution: uniform}
  - name: log
    background: true
    wcet: 5ms
    requests: [{resource: disk, length: 200}]
    distribution: {kind: weibull, shape: 1.5, scale: 800}
jobs:
  - {task: control, release: 0, delay: 300, suspensions: [1500]}
  - {task: camera, release: 10, suspensions: [{after: 100, length: 1ms}, {after: 700, length: 2ms}]}
