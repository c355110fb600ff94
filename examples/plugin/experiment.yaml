# Sets an estimator from a plugin beside two built-in ones, on the same captures.
name: plugin
rig: rig.yaml
plugins: shrunk.mjs
procedure: issac
settings: { snapshots: 100, pilotLength: 4 }
sweep:
  scene.snrDb: [-15, -10, -5]
trials: 50
estimators: [ls, issac, { use: shrunk, data: ls }]
metrics: [nmse]
