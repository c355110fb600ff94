# Fig. 7: the pilots that least squares needs to match ISSAC. As in the paper, it is eq. (55) averaged over channels.
rig: ../../rigs/ideal-64-fast.yaml
procedure: issac
settings:
  steerBy: { use: issac, sources: 4 }
  baselinePilotLength: 0
  heldOutBeams: 0
sweep:
  devices.array.geometry.elements: [32, 64, 128]
  settings.pilotLength: [1, 2, 4, 8]
trials: 30
estimators: [issac]
metrics: [lsPilotLength]
keep: metrics
