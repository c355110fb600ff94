# Sets an estimator from a plugin beside two built-in ones, on the same captures.
rig: ../rigs/ideal-64.yaml
plugins: shrunk.mjs
procedure: issac
sweep:
  scene.snrDb: [-20, -15, -10, -5]
trials: 30
estimators: [ls, issac, { use: shrunk, data: ls }]
metrics: [nmse]
