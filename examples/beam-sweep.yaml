# Scans a beam across ±60° in steps of 1°, four beams at a time, and reports the strongest.
name: beam-sweep
rig: rigs/hybrid-64.yaml
procedure: beam-sweep
settings:
  codebook: { kind: steered, rangeDeg: [-60, 60], stepDeg: 1 }
  snapshots: 64
scene:
  paths:
    - { angleDeg: 20.3 }
    - { angleDeg: -35, gainDb: -6 }
sweep:
  scene.snrDb: [-15, -5, 5]
trials: 10
metrics: [pointingErrorDeg, bestPowerDbfs]
