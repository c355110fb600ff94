# When does it pay to project an estimate ahead by its Doppler shifts? receivedDb is measured, and needs no truth.
# Each trial trains once. The result comes into use after the latency, and stays for as long again.
name: tracking-projection
rig: projection-rig.yaml
procedure: tracking
settings:
  policy: { use: projection, symbols: 16, directLink: none, steerBy: { use: zc-sage, paths: 2 } }
  snapshots: 1088 # a whole symbol, over which the pilot's power is steady
sweep: # the level and the loss are taken at intervals that are out of step with the beat
  # The stale estimate
  - <<:
      - &in500us { settings.latencyS: 0.0005, settings.durationS: 0.0005, settings.levelEveryS: 0.000055, settings.scoreEveryS: 0.0000365 }
      - &stale { settings.policy.project: false, settings.policy.steerBy.paths: 2, settings.policy.tablePatterns: 1 }
  - <<:
      - &in2ms { settings.latencyS: 0.002, settings.durationS: 0.002, settings.levelEveryS: 0.00022, settings.scoreEveryS: 0.000146 }
      - *stale
  - <<:
      - &in5ms { settings.latencyS: 0.005, settings.durationS: 0.005, settings.levelEveryS: 0.00055, settings.scoreEveryS: 0.000365 }
      - *stale
  - <<:
      - &in20ms { settings.latencyS: 0.02, settings.durationS: 0.02, settings.levelEveryS: 0.0022, settings.scoreEveryS: 0.00146 }
      - *stale
  # The strongest path alone
  - <<:
      - *in500us
      - &strongest { settings.policy.project: false, settings.policy.steerBy.paths: 1, settings.policy.tablePatterns: 1 }
  - <<: [*in2ms, *strongest]
  - <<: [*in5ms, *strongest]
  - <<: [*in20ms, *strongest]
  # Projected, as one pattern
  - <<:
      - *in500us
      - &projected { settings.policy.project: true, settings.policy.steerBy.paths: 2, settings.policy.tablePatterns: 1 }
  - <<: [*in2ms, *projected]
  - <<: [*in5ms, *projected]
  - <<: [*in20ms, *projected]
  # Projected, as a table of patterns
  - <<:
      - *in500us
      - &table { settings.policy.project: true, settings.policy.steerBy.paths: 2, settings.policy.tablePatterns: 32 }
  - <<: [*in2ms, *table]
  - <<: [*in5ms, *table]
  - <<: [*in20ms, *table]
trials: 40
seed: 1
metrics: [receivedDb, lossDb]
