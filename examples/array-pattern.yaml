# The main lobes of two beams of a line array.
name: array-pattern
rig: rigs/raw-shifters.yaml
procedure: pattern-cut
settings:
  beams: { ahead: { azimuthDeg: 0 }, right: { azimuthDeg: 10 } }
sweep:
  settings.azimuthDeg: [-20, -17.5, -15, -12.5, -10, -7.5, -5, -2.5, 0, 2.5, 5, 7.5, 10]
seed: 1
metrics: [powerDbm]
