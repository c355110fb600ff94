# What ris-bench.yaml is up against: the same rig and rooms, searched one element at a time with a power meter.
name: ris-bench-greedy
rig: rigs/ris-bench.yaml
procedure: surface-search
settings: { method: greedy-element }
sweep:
  settings.measurements: [76, 152, 200, 230, 257, 514]
trials: 8
seed: 1
metrics: [gainDb, lossDb, measurements]
