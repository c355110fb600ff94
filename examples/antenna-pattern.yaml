# The pattern of whatever the turntable carries. It runs on any rig with a positioner and a meter.
name: antenna-pattern
rig: rigs/nanovna.yaml
procedure: pattern-cut
sweep:
  settings.azimuthDeg: [-75, -60, -45, -30, -15, 0, 15, 30, 45, 60, 75]
seed: 1
metrics: [powerDbm]
