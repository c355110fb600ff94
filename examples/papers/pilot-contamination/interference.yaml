# Fig. 5: the errors against the other cells' channel power.
name: contamination-interference
rig: ../../rigs/seven-cells.yaml
procedure: pilot-contamination
settings: { ownPowerBlocks: 0, heldOutPilots: 0, noiseSamples: 64 }
sweep:
  scene.crossPower: [0.001, 0.01, 0.1, 1]
  devices.array.geometry.elements: [30, 90]
trials: 100
estimators:
  - pilot-ls
  - { use: pilot-mmse, data: known }
  - { use: pilot-blind, data: known }
  - { use: pilot-blind, label: clamped, clamp: true, data: known }
metrics: [mse, mseLessTheory]
keep: metrics
