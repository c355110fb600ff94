# Scans a plane for the spot of a focused surface.
name: xy-scan
rig: rigs/xy-scanner.yaml
procedure: pattern-cut
settings:
  patterns:
    spot: { focus: { positionM: [0.03, 0.015, 0.3] } }
sweep:
  settings.yM: [-0.015, 0, 0.015, 0.03, 0.045]
  settings.xM: [0, 0.015, 0.03, 0.045, 0.06]
seed: 1
metrics: [s21Db, s21PhaseDeg]
