# Beyond the paper: counting the paths instead of being told, with ideal and with coarse phase shifters.
rig: ../../rigs/ideal-64-fast.yaml
procedure: issac
settings:
  steerBy:
    - { use: issac, sources: 4 }
    - { use: issac, label: counted, sources: auto }
  baselinePilotLength: 0
  heldOutBeams: 0
sweep:
  devices.array.beamformer.phaseBits: [2, 3, 16]
trials: 200
estimators: [issac, { use: issac, label: counted }]
metrics: [nrmse, anglesFound]
keep: metrics
