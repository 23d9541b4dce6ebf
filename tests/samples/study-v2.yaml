# Format version 2. Every later rtlock has to read this file as it stands.
version: 2
name: sample
seed: 3
sets: 10
generator: {processors: 2, tasks: 4, periods: 10ms 20ms, resources: 1, longest_section: 1ms}
grid: {utilization: [0.7, 1.5]}
protocols: [fifo-spin]
measure: outcomes
budget: 30
