# How slow may the loop be? The user crosses up to 3.7 beam steps a second.
name: tracking-limits
rig: surface-rig.yaml
procedure: tracking
settings:
  durationS: 4.285
  azimuthRangeDeg: [-70, 70]
  elevationRangeDeg: [-18, 18]
  scoreEveryS: 0.0173
sweep:
  - { settings.policy: local, settings.periodS: 0.025, settings.latencyS: 0.005 }
  - { settings.policy: predictive, settings.periodS: 0.025, settings.latencyS: 0.005 }
  - { settings.policy: local, settings.periodS: 0.05, settings.latencyS: 0.02 }
  - { settings.policy: predictive, settings.periodS: 0.05, settings.latencyS: 0.02 }
  - { settings.policy: local, settings.periodS: 0.1, settings.latencyS: 0.02 }
  - { settings.policy: predictive, settings.periodS: 0.1, settings.latencyS: 0.02 }
  - { settings.policy: local, settings.periodS: 0.1, settings.latencyS: 0.09 }
  - { settings.policy: predictive, settings.periodS: 0.1, settings.latencyS: 0.09 }
  - { settings.policy: local, settings.periodS: 0.15, settings.latencyS: 0.02 }
  - { settings.policy: predictive, settings.periodS: 0.15, settings.latencyS: 0.02 }
  - { settings.policy: local, settings.periodS: 0.2, settings.latencyS: 0.02 }
  - { settings.policy: predictive, settings.periodS: 0.2, settings.latencyS: 0.02 }
  - { settings.policy: local, settings.periodS: 0.3, settings.latencyS: 0.02 }
  - { settings.policy: predictive, settings.periodS: 0.3, settings.latencyS: 0.02 }
trials: 3
seed: 1
metrics: [lossDb, overheadShare]
