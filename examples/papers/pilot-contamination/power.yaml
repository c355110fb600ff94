# Figs. 3, 7 and 8: the errors against the pilots' power.
name: contamination-power
rig: ../../rigs/seven-cells.yaml
procedure: pilot-contamination
settings: { ownPowerBlocks: 0, heldOutPilots: 0, noiseSamples: 64 }
sweep:
  scene.snrDb: [-10, 0, 10, 20, 30]
  devices.array.geometry.elements: [30, 70]
trials: 80
estimators:
  - pilot-ls
  - { use: pilot-mmse, data: known }
  - { use: pilot-blind, data: known }
  - { use: pilot-blind, label: clamped, clamp: true, data: known }
metrics: [mse, distanceToMmse, mseLessTheory]
keep: metrics
