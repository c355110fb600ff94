# Beyond the paper: the data symbols give the ratios of the paths' gains, and the pilots only one common factor.
rig: ../../rigs/ideal-64-fast.yaml
procedure: issac
settings:
  steerBy:
    - { use: issac, sources: 4 }
    - { use: issac, label: esprit, sources: 4, method: esprit }
  baselinePilotLength: 0
  heldOutBeams: 0
sweep:
  scene.snrDb: [-10, 0, 10]
trials: 400
estimators:
  - issac
  - { use: issac, label: issac-data, gainsFrom: data }
  - { use: issac, label: esprit }
  - { use: issac, label: esprit-data, data: esprit, gainsFrom: data }
metrics: [nrmse]
keep: metrics
