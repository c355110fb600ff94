# What to measure. Run it with: beamrig run experiment.yaml
name: my-experiment
rig: rig.yaml
procedure: issac # or beam-sweep, with estimators: [best-beam] and no pilotLength
settings: { snapshots: 100, pilotLength: 4 }
sweep:
  scene.snrDb: [-5, 0, 5, 10]
trials: 25
seed: 1
estimators: [ls, issac]
