# Fig. 4a read another way: the data stay at -10 dB while the pilots grow, so errors in the angles remain.
rig: ../../rigs/ideal-64-fast.yaml
procedure: issac
settings:
  steerBy: { use: issac, sources: 4 }
  heldOutBeams: 0
sweep:
  settings.pilotLevelDb: [0, 10, 20]
trials: 200
metrics: [nrmse]
keep: metrics
