# Scans a plane for the spot of a focused surface. The focus is at x = 0.03 m, y = 0.015 m, z = 0.3 m.
name: xy-scan
rig: rigs/xy-scanner.yaml
procedure: pattern-cut
settings:
  patterns:
    focus: { beam: { azimuthDeg: 5.711, elevationDeg: 2.848, rangeM: 0.3019 } }
sweep:
  settings.yM: [-0.015, 0, 0.015, 0.03, 0.045]
  settings.xM: [0, 0.015, 0.03, 0.045, 0.06]
seed: 1
metrics: [s21Db, s21PhaseDeg]
