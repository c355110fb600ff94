# Beyond the paper: no truth at all. Each user's power is measured while the other cells are silent.
name: contamination-own-power
rig: ../../rigs/seven-cells.yaml
procedure: pilot-contamination
devices: { array: { geometry: { elements: 30 } } }
sweep:
  settings.ownPowerBlocks: [1, 2, 5, 10, 20]
trials: 50
estimators:
  - pilot-ls
  - pilot-blind
  - { use: pilot-blind, label: clamped, clamp: true }
metrics: [mse, heldOutMse]
keep: metrics
