# ISSAC on a planar hybrid array: sweep the 2-D DFT beams, find each path in both angles, and aim four pilots at them.
rig: rigs/hybrid-8x8.yaml
procedure: issac
trials: 20
estimators: [ls, issac]
metrics: [nmse, snrLossDb, pathAngleErrorDeg, heldOutNmse]
