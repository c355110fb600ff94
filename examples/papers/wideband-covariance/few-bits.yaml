# The training needs only 0° and 180°, which one bit gives exactly. Few bits cost something once the lines to the shifters
# differ in length: the nearest code leaves up to half a step, and the two chains no longer cancel.
name: wideband-covariance-few-bits
rig: ../../rigs/downlink-200.yaml
procedure: ruler-training
devices: { array: { twin: { trimmedLines: true } } }
settings: { scoredBlocks: 2 }
sweep:
  devices.array.beamformer.phaseBits: [1, 2, 3, 4, 6, 8]
  settings.nullSymbols: [0, 4]
trials: 10
estimators:
  - { use: covariance, label: music, paths: 15 }
  - { use: wideband-channel, label: dg, paths: 15 }
metrics: [covarianceNmse, beamEfficiency]
keep: metrics
