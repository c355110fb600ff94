# Fig. 4: the errors against the array's size.
name: contamination-size
rig: ../../rigs/seven-cells.yaml
procedure: pilot-contamination
settings: { ownPowerBlocks: 0, heldOutPilots: 0, noiseSamples: 64 }
sweep:
  devices.array.geometry.elements: [5, 10, 30, 100, 200]
trials: 100
estimators:
  - pilot-ls
  - { use: pilot-mmse, data: known }
  - { use: pilot-blind, data: known }
  - { use: pilot-blind, label: clamped, clamp: true, data: known }
metrics: [mse, mseLessTheory]
keep: metrics
