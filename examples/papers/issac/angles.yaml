# Fig. 3: angle errors of the two reconstructions, against transmit SNR.
rig: ../../rigs/ideal-64-fast.yaml
procedure: issac
settings:
  steerBy: { use: issac, sources: 4 }
  baselinePilotLength: 0
  heldOutBeams: 0
sweep:
  settings.reconstruction: [signal, covariance]
  scene.snrDb: [-20, -10, 0, 10]
trials: 700
estimators: [issac]
metrics: [pathAngleErrorDeg, missRate, nrmse]
keep: metrics
