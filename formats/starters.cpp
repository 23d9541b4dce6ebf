#include "formats/starters.hpp"

namespace rtlock {

std::string_view starter_system() {
    return R"(# A system for rtlock. Only platform.processors and tasks are required.
version: 1
time_unit: us            # of bare numbers: ns, us, ms or s. Any time may carry its own, as in 2.5ms.

platform:
  processors: 2
  cluster_size: 1        # 1 is partitioned scheduling. Leave it out for global scheduling.
  # speeds: [1, 0.5]     # one for each processor
  # overheads: {context_switch: 2, release: 1, migration: 5}

scheduler: edf           # or fp, rm, dm, fifo, fl
# protocol: omip         # Without one, 'check' compares all that fit. See 'rtlock protocols'.

# Resources need an entry only to say something about them.
# resources:
#   map: {replicas: 4}

tasks:
  - name: sensor         # It takes no lock, yet some protocols block it.
    period: 2ms
    deadline: 1ms        # default: the period
    wcet: 400
    cluster: 0           # from 0. Leave it out on every task, and rtlock assigns them.
    # jitter: 50         # A job is ready up to this long after it arrives.
    # suspension: 100    # It waits off the processor for up to this long.
    # preemptive: false

  - name: logger         # The short form: its critical sections lie anywhere within the WCET.
    period: 100ms
    wcet: 10ms
    cluster: 0
    requests:
      - {resource: state, length: 300, count: 2}
      - {resource: map, length: 100, mode: read}

  - name: planner        # The long form: each step in order. The WCET is the sum of the runs.
    period: 20ms
    cluster: 1
    body:
      - run: 4ms
      - lock: map
      - run: 400
      - lock: state      # nested
      - run: 50
      - unlock: [state, map]
      - run: 1ms
)";
}

std::string_view starter_study() {
    return R"(# A study for rtlock: which share of random task sets is schedulable under each protocol?
version: 2
name: my-study
seed: 1
sets: 200                      # for each point of the grid

generator:                     # parameters with one value
  processors: 4
  cluster_size: 1              # Leave it out for global scheduling.
  tasks: 12
  utilization: 2.4             # of all tasks together
  periods: log 10ms..100ms
  resources: 4
  requests: 2                  # critical sections a job

grid:                          # Parameters that vary. The last is the x axis of the figures.
  sensitive_per_processor: [0, 1]   # latency-sensitive tasks, with periods of 1 to 8 ms
  longest_section: {from: 50us, to: 1ms, step: 50us}

protocols: [mcs, fifo-spin, omip]   # See 'rtlock protocols'.

# Searching is much slower. 'outcomes' looks for a deadline miss in each set that is not proved schedulable, and
# 'tightness' shows how much of each blocking bound a schedule reaches.
# measure: [outcomes, tightness]
)";
}

} // namespace rtlock
