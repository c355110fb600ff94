# ISSAC on 3GPP's CDL-D: a line of sight with 89% of the power, and 13 clusters of 20 rays.
rig: rigs/hybrid-64.yaml
procedure: issac
trials: 20
scene: { kind: cdl, model: D, delaySpreadS: 10e-9 }
sweep:
  scene.snrDb: [-10, 0]
estimators: [ls, issac]
metrics: [nmse, snrLossDb]
