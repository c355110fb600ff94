# Four ways to keep an array's beam on a fast user through a blockage, with 5 ms from the last reading to the new beam.
name: tracking-line
rig: line-rig.yaml
procedure: tracking
settings:
  durationS: 2
  periodS: 0.02
  latencyS: 0.005
  snapshots: 1
  scoreEveryS: 0.002
  azimuthRangeDeg: [-90, 90] # 64 beams
sweep:
  settings.policy: [frozen, periodic, local, predictive]
trials: 40 # each has its updates at another phase of the period, on which the time to recover depends
seed: 1
metrics: [lossDb, outageShare, overheadShare, recoveryS, recoveredShare]
