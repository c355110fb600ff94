# The user quantises what it heard to a few bits of I and of Q. 8 bits are as good as exact.
name: wideband-covariance-feedback
rig: ../../rigs/downlink-200.yaml
procedure: ruler-training
sweep:
  devices.user.receiver.feedbackBits: [1, 2, 3, 8]
trials: 30
estimators:
  - { use: wideband-channel, label: lmmse, method: lmmse, paths: 15 }
  - { use: wideband-channel, label: dg, paths: 15 }
metrics: [beamEfficiency]
keep: metrics
