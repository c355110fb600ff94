# Fig. 3: how the exact NMSE of learnt filters scatters from trial to trial. Each angle has its place's SNR.
name: holographic-outliers
rig: ../../rigs/dense-64.yaml
procedure: holographic
settings: { blocks: 1, heldOutPilots: 0 }
sweep:
  - { scene.angleDeg: -10, scene.snrDb: 5.51, settings.pastBlocks: 20 }
  - { scene.angleDeg: -10, scene.snrDb: 5.51, settings.pastBlocks: 50 }
  - { scene.angleDeg: -10, scene.snrDb: 5.51, settings.pastBlocks: 100 }
  - { scene.angleDeg: -30, scene.snrDb: 22.78, settings.pastBlocks: 20 }
  - { scene.angleDeg: -30, scene.snrDb: 22.78, settings.pastBlocks: 50 }
  - { scene.angleDeg: -30, scene.snrDb: 22.78, settings.pastBlocks: 100 }
  - { scene.angleDeg: -60, scene.snrDb: 31.75, settings.pastBlocks: 20 }
  - { scene.angleDeg: -60, scene.snrDb: 31.75, settings.pastBlocks: 50 }
  - { scene.angleDeg: -60, scene.snrDb: 31.75, settings.pastBlocks: 100 }
trials: 200
estimators:
  - { use: holographic, label: mmse-paper, method: mmse, learn: toeplitz, clip: false }
  - { use: holographic, label: mmse-clipped, method: mmse, learn: toeplitz }
  - { use: holographic, label: mmse, method: mmse, learn: tapered }
  - { use: holographic, label: dft, method: dft, clip: false }
metrics: [{ use: exactNmse, statistics: [median, p10, p90] }]
keep: metrics
