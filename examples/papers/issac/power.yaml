# Figs. 4a and 6b: channel error and receive SNR against transmit SNR, which is the same for pilots and data.
rig: ../../rigs/ideal-64-fast.yaml
procedure: issac
settings:
  steerBy: { use: issac, sources: 4 }
  heldOutBeams: 0
sweep:
  scene.snrDb: [-30, -25, -20, -10, 0, 10]
trials: 700
metrics: [nrmse, snrDb, snrLossDb]
keep: metrics
