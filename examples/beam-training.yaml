# What each way to train two arrays loses against the best pair of beams, and how many readings it takes.
# A reading is one sample. The SNR is that of the strongest path, from one element to one element.
# For panels, add: --rig examples/rigs/two-panels.yaml
name: beam-training
rig: rigs/two-arrays.yaml
procedure: beam-training
settings: { snapshots: 1 }
sweep:
  - { scene.snrDb: 0, settings.method: exhaustive, settings.measurements: 1024 }
  - { scene.snrDb: 0, settings.method: one-end, settings.measurements: 80 }
  - { scene.snrDb: 0, settings.method: hierarchical, settings.measurements: 20 }
  - { scene.snrDb: 0, settings.method: hierarchical, settings.measurements: 80 }
  - { scene.snrDb: 0, settings.method: compressive, settings.measurements: 40 }
  - { scene.snrDb: 0, settings.method: compressive, settings.measurements: 80 }
  - { scene.snrDb: 0, settings.method: compressive, settings.measurements: 160 }
  - { scene.snrDb: 10, settings.method: one-end, settings.measurements: 80 }
  - { scene.snrDb: 10, settings.method: hierarchical, settings.measurements: 20 }
  - { scene.snrDb: 10, settings.method: hierarchical, settings.measurements: 80 }
  - { scene.snrDb: 10, settings.method: compressive, settings.measurements: 40 }
  - { scene.snrDb: 10, settings.method: compressive, settings.measurements: 80 }
  - { scene.snrDb: 10, settings.method: compressive, settings.measurements: 160 }
trials: 400
seed: 1
metrics: [lossDb, measurements]
keep: metrics
