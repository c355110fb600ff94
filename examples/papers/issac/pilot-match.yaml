# A measured check of Fig. 7: least squares should match four ISSAC pilots at 85 of its own.
rig: ../../rigs/ideal-64-fast.yaml
procedure: issac
settings:
  steerBy: { use: issac, sources: 4 }
  heldOutBeams: 0
sweep:
  settings.baselinePilotLength: [4, 20, 85]
trials: 200
metrics: [snrLossDb]
keep: metrics
