# Figs. 4b and 6a: channel error and receive SNR against the size of the array.
rig: ../../rigs/ideal-64-fast.yaml
procedure: issac
settings:
  steerBy: { use: issac, sources: 4 }
  heldOutBeams: 0
sweep:
  devices.array.geometry.elements: [16, 32, 64, 128, 256]
trials: 200
metrics: [nrmse, snrDb, snrLossDb, snrGap]
keep: metrics
