# Fig. 6: users dropped at random, with path loss and shadowing, and an own power that is only roughly known.
name: contamination-drops
rig: ../../rigs/seven-cells.yaml
procedure: pilot-contamination
settings: { ownPowerBlocks: 0, heldOutPilots: 0, noiseSamples: 64, ownPowerVariances: [0.01, 0.1] }
devices: { array: { geometry: { elements: 30 } } }
scene: { drops: { shadowingDb: 8 } }
sweep:
  scene.snrDb: [0, 10, 20, 30]
trials: 1000
estimators:
  - pilot-ls
  - { use: pilot-mmse, data: known }
  - { use: pilot-blind, data: known }
  - { use: pilot-blind, label: clamped, clamp: true, data: known }
  - { use: pilot-blind, label: variance 1%, data: rough-0.01 }
  - { use: pilot-blind, label: variance 10%, data: rough-0.1 }
metrics: [mse, mseLessTheory]
keep: metrics
