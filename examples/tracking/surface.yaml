# Four ways to keep a surface's beam on a walking user, with 20 ms from the last reading to the new beam.
name: tracking-surface
rig: surface-rig.yaml
procedure: tracking
settings:
  durationS: 4.285
  periodS: 0.1
  latencyS: 0.02
  scoreEveryS: 0.0273 # out of step with the periods
  azimuthRangeDeg: [-70, 70] # 15 × 5 beams
  elevationRangeDeg: [-18, 18]
sweep:
  - { settings.policy: frozen, settings.periodS: 0.1 }
  - { settings.policy: periodic, settings.periodS: 0.25 }
  - { settings.policy: local, settings.periodS: 0.1 }
  - { settings.policy: predictive, settings.periodS: 0.1 }
trials: 40 # each has its updates at another phase of the period
seed: 1
metrics: [lossDb, outageShare, overheadShare, receivedDb]
