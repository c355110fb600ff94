# Sweeps 64 beams, finds the paths' angles, steers at them, and estimates the channel from four pilots.
# Least squares gets the same four pilots through every beam.
name: first-sweep
rig: rigs/hybrid-64.yaml
procedure: issac
settings: { snapshots: 100, pilotLength: 4 }
sweep:
  scene.snrDb: [-15, -10, -5, 0]
trials: 50
seed: 1
estimators: [ls, issac]
