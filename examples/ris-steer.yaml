# Learns the channel through a surface from a few random patterns, sets the surface, and measures what that brings.
# gainDb is measured against random patterns; lossDb is against the pattern that the true channel gives.
name: ris-steer
rig: rigs/ris-16.yaml
procedure: ris-steer
settings: { directLink: none }
sweep:
  scene.snrDb: [-10, 0]
trials: 5
seed: 1
estimators: [zc-sage]
