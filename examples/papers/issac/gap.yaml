# Fig. 8: the receive SNR gained over least squares, against the size of the array.
rig: ../../rigs/ideal-64-fast.yaml
procedure: issac
settings:
  steerBy: { use: issac, sources: 4 }
  heldOutBeams: 0
sweep:
  scene.snrDb: [-10, -5]
  devices.array.geometry.elements: [16, 32, 64, 128]
trials: 100
metrics: [snrGap]
keep: metrics
