# When does it pay to project an estimate ahead by its Doppler shifts? receivedDb is measured, and needs no truth.
# Each update trains for 0.35 ms, after a wait of up to as long for the surface's table to start.
name: tracking-projection
rig: projection-rig.yaml
procedure: tracking
settings:
  policy: { use: projection, symbols: 16, directLink: none, steerBy: { use: zc-sage, paths: 2 } }
sweep:
  - { settings.policy.project: false, settings.latencyS: 0.0005, settings.periodS: 0.00125, settings.durationS: 0.00625 }
  - { settings.policy.project: false, settings.latencyS: 0.001, settings.periodS: 0.00175, settings.durationS: 0.00875 }
  - { settings.policy.project: false, settings.latencyS: 0.002, settings.periodS: 0.00275, settings.durationS: 0.01375 }
  - { settings.policy.project: false, settings.latencyS: 0.005, settings.periodS: 0.00575, settings.durationS: 0.02875 }
  - { settings.policy.project: false, settings.latencyS: 0.02, settings.periodS: 0.02075, settings.durationS: 0.10375 }
  - { settings.policy.project: true, settings.latencyS: 0.0005, settings.periodS: 0.00125, settings.durationS: 0.00625 }
  - { settings.policy.project: true, settings.latencyS: 0.001, settings.periodS: 0.00175, settings.durationS: 0.00875 }
  - { settings.policy.project: true, settings.latencyS: 0.002, settings.periodS: 0.00275, settings.durationS: 0.01375 }
  - { settings.policy.project: true, settings.latencyS: 0.005, settings.periodS: 0.00575, settings.durationS: 0.02875 }
  - { settings.policy.project: true, settings.latencyS: 0.02, settings.periodS: 0.02075, settings.durationS: 0.10375 }
seed: 1
metrics: [receivedDb, lossDb]
